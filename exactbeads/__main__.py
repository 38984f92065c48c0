from exactbeads.cli import main

main()
