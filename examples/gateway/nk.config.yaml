confine: true
tasks:
  gateway.Front: { network: true }
  gateway.Keys: { write: [state] }
  gateway.Plugin: { memory: 128M }
