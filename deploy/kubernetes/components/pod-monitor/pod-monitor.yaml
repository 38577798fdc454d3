apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: linecover
  labels:
    app.kubernetes.io/name: linecover
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: linecover
  podMetricsEndpoints:
    - port: metrics
      interval: 15s
