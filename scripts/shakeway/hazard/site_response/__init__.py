"""Amplification of the motion on rock: ln Y = ln Y_rock + ln AF."""
