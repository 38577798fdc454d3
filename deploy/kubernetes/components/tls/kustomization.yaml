# Serves TLS with tls.crt and tls.key of the Secret linecover-tls.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: linecover
      spec:
        template:
          spec:
            containers:
              - name: linecoverd
                volumeMounts:
                  - name: tls
                    mountPath: /etc/linecover/tls
                    readOnly: true
            volumes:
              - name: tls
                secret:
                  secretName: linecover-tls
                  defaultMode: 0440
  - target:
      kind: Deployment
      labelSelector: app.kubernetes.io/name=linecover
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/args/-
        value: --tls-cert=/etc/linecover/tls/tls.crt
      - op: add
        path: /spec/template/spec/containers/0/args/-
        value: --tls-key=/etc/linecover/tls/tls.key
