apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: linecover
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: linecover
  minReplicas: 3
  maxReplicas: 12
  # A search takes every idle core until its time limit, so CPU measures how often a replica plans.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
  # A replica that goes cuts its searches short and takes its cache with it.
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - type: Pods
          value: 1
          periodSeconds: 120
