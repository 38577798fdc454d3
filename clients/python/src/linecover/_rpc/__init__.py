"""The wire form of gRPC's rich errors. Written by generate.py."""
