from lc_cli.main import main

raise SystemExit(main())
