from shakeway.cli import main

raise SystemExit(main())
