"""The declarations behind `TubularHeater` and `HeaterNetwork`: what they share, and the network's file."""
