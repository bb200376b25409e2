"""Exports of the IM Event Set Calculator of OpenSHA."""
