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
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: metrics
  # DNS and PostgreSQL, wherever they are.
  egress:
    - ports:
        - port: 53
          protocol: UDP
        - port: 53
          protocol: TCP
    - ports:
        - port: 5432
