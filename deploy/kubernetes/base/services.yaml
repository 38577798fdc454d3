# One address, which balances connections.
apiVersion: v1
kind: Service
metadata:
  name: linecover
spec:
  selector:
    app.kubernetes.io/name: linecover
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
---
# An address for each ready replica, so that a client can balance calls.
apiVersion: v1
kind: Service
metadata:
  name: linecover-headless
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: linecover
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
