from ra_bringup.cli import main

main()
