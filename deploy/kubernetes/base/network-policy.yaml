# Probes come from the pod's own node, which no policy blocks.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: linecover
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: linecover
  policyTypes:
    - Ingress
    - Egress
  ingress:
    # Calls, from labelled pods of this namespace and from every pod of a labelled namespace.
    - from:
        - podSelector:
            matchLabels:
              linecover-client: "true"
        - namespaceSelector:
            matchLabels:
              linecover-client: "true"
      ports:
        - port: grpc
          protocol: TCP
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: metrics
          protocol: TCP
  # DNS, PostgreSQL and PgBouncer, wherever they are.
  egress:
    - ports:
        - port: 53
          protocol: UDP
        - port: 53
          protocol: TCP
    - ports:
        - port: 5432
          protocol: TCP
        - port: 6432
          protocol: TCP
