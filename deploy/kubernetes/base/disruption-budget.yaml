apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: linecover
spec:
  maxUnavailable: 1
  # No replica is ready while the store is down, which must not stop a node from draining.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: linecover
