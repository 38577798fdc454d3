# With the component tls: callers need a certificate from ca.crt of the Secret linecover-client-ca.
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
                  - name: client-ca
                    mountPath: /etc/linecover/client-ca
                    readOnly: true
            volumes:
              - name: client-ca
                secret:
                  secretName: linecover-client-ca
                  defaultMode: 0440
  - target:
      kind: Deployment
      labelSelector: app.kubernetes.io/name=linecover
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/args/-
        value: --tls-client-ca=/etc/linecover/client-ca/ca.crt
