entities:
  - name: demo.Server
  - name: demo.Client
    connections:
      - id: server
        target: demo.Server
