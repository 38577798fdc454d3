# The base with TLS and tokens. Copy it, and name your image and namespace.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: linecover
resources:
  - ../../base
components:
  - ../../components/tls
  - ../../components/tokens
images:
  - name: linecover
    newName: registry.example/linecover
