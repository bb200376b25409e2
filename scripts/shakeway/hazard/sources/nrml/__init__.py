"""OpenQuake's format for sources and ruptures, NRML 0.4 and 0.5."""
