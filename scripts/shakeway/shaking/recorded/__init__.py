"""The shaking of an earthquake that has happened: its ShakeMap, or its stations' records."""
