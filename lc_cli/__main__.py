from lc_cli.start import main

raise SystemExit(main())
