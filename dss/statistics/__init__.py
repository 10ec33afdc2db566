"""Intervals, output analysis, designed experiments and input fitting: arrays in, plain values out."""
