"""`python -m cobble_bloqs` is the `cobble-bloqs` command."""

from cobble_bloqs.cli import main

raise SystemExit(main())
