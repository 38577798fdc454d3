# Callers need one of the lines of the key "tokens" of the Secret linecover-tokens.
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
                  - name: tokens
                    mountPath: /etc/linecover/tokens
                    readOnly: true
            volumes:
              - name: tokens
                secret:
                  secretName: linecover-tokens
                  defaultMode: 0440
  - target:
      kind: Deployment
      labelSelector: app.kubernetes.io/name=linecover
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/args/-
        value: --token-file=/etc/linecover/tokens/tokens
