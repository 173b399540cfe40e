"""The components, one file each, and `build`, which turns them into FMUs."""
