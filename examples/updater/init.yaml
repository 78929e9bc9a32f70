entities:
  - name: update.Store
  - name: update.Verifier
    connections:
      - { id: store, target: update.Store }
  - name: update.Updater
    connections:
      - { id: store, target: update.Store }
  - name: update.Downloader
    connections:
      - { id: store, target: update.Store }
      - { id: verifier, target: update.Verifier }
      - { id: updater, target: update.Updater }
