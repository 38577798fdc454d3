# An installation is a job and a namespace, whatever they are called. Other programs export grpc_*,
# process_* and `up` too, so those are narrowed to this service or to where its own metrics are.
groups:
  - name: linecover
    rules:
      - alert: LinecoverUnavailable
        expr: |
          group by (job, namespace) (last_over_time(linecover_ready[1h]))
            unless group by (job, namespace) (linecover_ready == 1)
          or absent_over_time(linecover_ready[1h])
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica is ready.
          action: >-
            If LinecoverStoreDown fires too, mend the store. Otherwise read the last log lines of a
            replica, which say why it stopped, and check that Prometheus can reach its metrics port.

      - alert: LinecoverReplicaDown
        expr: up == 0 and on (job, instance) last_over_time(linecover_build_info[1d])
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer scrapes."
          action: Look at its logs and its node. The other replicas serve its graphs and plans.

      - alert: LinecoverRestarting
        expr: |
          changes(process_start_time_seconds[30m]) >= 3
          and on (job, instance) last_over_time(linecover_build_info[30m])
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has restarted {{ $value }} times in 30 minutes."
          action: >-
            If it was killed for memory, set --memory-mib below the container's limit. Otherwise read
            the logs of the run before.

      - alert: LinecoverStoreDown
        expr: linecover_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use its store."
          action: >-
            Check PostgreSQL, its password and the network to it, or the store's disk. Replicas recover
            by themselves, so do not restart them.

      - alert: LinecoverStoreErrors
        expr: sum by (job, namespace, operation) (rate(linecover_store_errors_total[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The store keeps failing to {{ $labels.operation }}.
          action: The logs give the cause. If the disk is full, add space or shorten --plan-ttl.

      - alert: LinecoverStoreSlow
        expr: |
          histogram_quantile(0.9,
            sum by (job, namespace, le) (rate(linecover_store_operation_seconds_bucket[10m]))) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: One store operation in ten takes over a second.
          action: Check the database's load and disk. If the cache often misses, raise --cache-mib.

      # The second term sees a loss from before a replica's first scrape, which shows no increase.
      - alert: LinecoverDataLoss
        expr: |
          group by (job, namespace) (
            increase(grpc_server_handled_total{grpc_service="linecover.v1.PlannerService", grpc_code="DataLoss"}[15m]) > 0
            or (
              grpc_server_handled_total{grpc_service="linecover.v1.PlannerService", grpc_code="DataLoss"} > 0
              unless last_over_time(grpc_server_handled_total{grpc_code="DataLoss"}[15m] offset 15m)))
        labels: {severity: critical}
        annotations:
          summary: A stored graph or plan is corrupt.
          action: >-
            The logs name the record. Delete it and load or plan it again, or restore it from a backup.
            Then check the store's disk.

      - alert: LinecoverCallsFailing
        expr: |
          sum by (job, namespace) (rate(grpc_server_handled_total{
            grpc_service="linecover.v1.PlannerService", grpc_code=~"Unknown|Internal|Unavailable|DataLoss"}[5m]))
          / sum by (job, namespace) (rate(grpc_server_handled_total{
            grpc_service="linecover.v1.PlannerService"}[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail through the server's fault."
          action: >-
            Find them in the logs by their code. UNAVAILABLE points to the store. INTERNAL is a bug, so
            keep the request, and roll back if it came with a release.

      - alert: LinecoverOverloaded
        expr: |
          sum by (job, namespace, reason) (rate(linecover_calls_refused_total[5m]))
          / on (job, namespace) group_left sum by (job, namespace) (rate(grpc_server_started_total{
            grpc_service="linecover.v1.PlannerService"}[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls are refused, for {{ $labels.reason }}."
          action: >-
            For queue, add replicas or raise the autoscaler's maximum. For memory or size, raise each
            replica's limit. If only one replica is busy, make its callers use round robin.

      - alert: LinecoverQueueStanding
        expr: min_over_time(linecover_calls_queued[10m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.lane }} queue of {{ $labels.instance }} does not empty.
          action: Add replicas, or have callers ask for shorter time limits.

      - alert: LinecoverJobsWaiting
        expr: max by (job, namespace) (linecover_queue_oldest_seconds) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A job that was started {{ $value | humanizeDuration }} ago still waits.
          action: >-
            Add replicas. If some are idle, the job needs more memory than they have; raise their limit,
            or find it with linecover list --state queued and cancel it.

      - alert: LinecoverJobsLost
        expr: sum by (job, namespace) (increase(linecover_job_attempts_total{outcome="lost"}[30m])) > 10
        labels: {severity: warning}
        annotations:
          summary: Replicas keep losing the jobs that they run.
          action: >-
            Unless callers are deleting them, the store is slow. Mend that, or raise --job-lease.

      - alert: LinecoverClockSkew
        expr: abs(linecover_clock_skew_seconds) > 30
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: The clock of {{ $labels.instance }} is {{ $value | humanizeDuration }} off the store's.
          action: >-
            Set the clock that is wrong. If every replica is off alike, it is the database's, by which
            plans expire. A directory follows a clock that has jumped after an hour.

      # As for LinecoverDataLoss, the second term sees a crash from before the first scrape.
      - alert: LinecoverSearchCrashed
        expr: |
          increase(linecover_search_crashes_total[15m]) > 0
          or (linecover_search_crashes_total > 0
              unless last_over_time(linecover_search_crashes_total[15m] offset 15m))
        labels: {severity: warning}
        annotations:
          summary: A search has crashed on {{ $labels.instance }}.
          action: >-
            Its call or job is in the logs with INTERNAL. SIGKILL points to a lack of memory. Any other
            signal is a bug, so keep the request.

      - alert: LinecoverMemoryHigh
        expr: |
          process_resident_memory_bytes
          / (linecover_memory_budget_bytes + linecover_cache_budget_bytes) > 0.9
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} holds {{ $value | humanizePercentage }} of its budgets for calls and cache."
          action: Raise its memory limit, or lower --cache-mib.
