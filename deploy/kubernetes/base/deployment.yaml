apiVersion: apps/v1
kind: Deployment
metadata:
  name: linecover
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: linecover
  # A client of the headless Service may need 30 s to look up again, and get an answer 30 s old.
  # This keeps a rollout from removing every replica that it knows meanwhile.
  minReadySeconds: 60
  strategy:
    rollingUpdate:
      maxSurge: 25%
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: linecover
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Longer than the shutdown's delay and grace together.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      # Each revision is spread by itself. If the pods that a rollout is about to remove counted too,
      # it could leave a zone empty.
      topologySpreadConstraints:
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys:
            - pod-template-hash
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: linecover
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys:
            - pod-template-hash
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: linecover
      containers:
        - name: linecoverd
          image: linecover:0.1.0
          # The image sets the three listening addresses.
          args:
            - --max-connection-age=5m
            - --shutdown-delay=10s
            - --shutdown-grace=20s
          env:
            - name: LINECOVER_STORE
              valueFrom:
                secretKeyRef:
                  name: linecover-store
                  key: url
          ports:
            - name: grpc
              containerPort: 50051
            - name: metrics
              containerPort: 9464
            - name: probe
              containerPort: 9465
          # The server is alive, but not ready, while it migrates the store and preloads graphs.
          startupProbe:
            grpc:
              port: 9465
              service: liveness
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 30
          livenessProbe:
            grpc:
              port: 9465
              service: liveness
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 3
          readinessProbe:
            grpc:
              port: 9465
              service: readiness
            periodSeconds: 3
            timeoutSeconds: 2
            failureThreshold: 2
          # The server takes its thread count and its memory budget from the limits.
          resources:
            requests:
              cpu: "2"
              memory: 4Gi
            limits:
              cpu: "2"
              memory: 4Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop:
                - ALL
