entities:
  - name: ui.Dialogs
    # The answers that are taken, in order, when there is no terminal.
    args: ["", "1 3", "2", "12", "${BOOTARG:pin:=4711}"]
  - name: ui.App
    connections:
      - { id: dialogs, target: ui.Dialogs }
