# Needs an adapter that serves this as the external metric linecover_queue_jobs:
#   sum by (namespace) (max by (namespace, state) (linecover_queue_jobs))
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - target:
      kind: HorizontalPodAutoscaler
      name: linecover
    patch: |-
      - op: add
        path: /spec/metrics/-
        value:
          type: External
          external:
            metric:
              name: linecover_queue_jobs
            target:
              type: AverageValue
              averageValue: "2"
