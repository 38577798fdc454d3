# For `promtool test rules`. Each case holds what should fire beside what should not, and reads ALERTS
# while the first fires, so that a stray alert of any rule fails it too.
rule_files:
  - ../../deploy/prometheus/alerts.yml

tests:
  - name: an installation with no ready replica, beside one with half
    interval: 1m
    input_series:
      - {series: 'linecover_ready{job="j", namespace="lost", instance="a"}', values: 1x4 0x10}
      - {series: 'linecover_ready{job="j", namespace="gone", instance="b"}', values: 1x4 stale}
      - {series: 'linecover_ready{job="j", namespace="half", instance="c"}', values: 1x4 0x10}
      - {series: 'linecover_ready{job="j", namespace="half", instance="d"}', values: 1x15}
    promql_expr_test:
      - {expr: &firing 'sum without (alertstate, severity) (ALERTS{alertstate="firing"})', eval_time: 6m}
      - expr: *firing
        eval_time: 7m
        exp_samples:
          - {labels: '{alertname="LinecoverUnavailable", job="j", namespace="lost"}', value: 1}
          - {labels: '{alertname="LinecoverUnavailable", job="j", namespace="gone"}', value: 1}

  - name: nothing is scraped at all
    interval: 1m
    promql_expr_test:
      - expr: *firing
        eval_time: 2m
        exp_samples:
          - {labels: '{alertname="LinecoverUnavailable"}', value: 1}

  - name: a replica stops answering, as does another program
    interval: 1m
    input_series:
      - &ready {series: 'linecover_ready{job="j", instance="ready"}', values: 1x60}
      - {series: 'linecover_build_info{job="j", instance="a", version="1"}', values: 1x4 stale}
      - {series: 'up{job="j", instance="a"}', values: 1x4 0x10}
      - {series: 'up{job="j", instance="other"}', values: 1x4 0x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m}
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="LinecoverReplicaDown", job="j", instance="a"}', value: 1}

  - name: three restarts, beside two, and three of another program
    interval: 1m
    input_series:
      - *ready
      - {series: 'linecover_build_info{job="j", instance="a"}', values: 1x10}
      - {series: 'linecover_build_info{job="j", instance="b"}', values: 1x10}
      - {series: 'process_start_time_seconds{job="j", instance="a"}', values: 0 1 2 3x7}
      - {series: 'process_start_time_seconds{job="j", instance="b"}', values: 0 1 2x8}
      - {series: 'process_start_time_seconds{job="j", instance="other"}', values: 0 1 2 3x7}
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="LinecoverRestarting", job="j", instance="a"}', value: 1}

  - name: a store outage, beside one that passes
    interval: 1m
    input_series:
      - *ready
      - {series: 'linecover_store_up{job="j", instance="a"}', values: 1 1 0 0}
      - {series: 'linecover_store_up{job="j", instance="b"}', values: 1 1 1 0}
    promql_expr_test:
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - {labels: '{alertname="LinecoverStoreDown", job="j", instance="a"}', value: 1}

  - name: store errors that go on, beside one burst
    interval: 1m
    input_series:
      - *ready
      - {series: 'linecover_store_errors_total{job="j", operation="put"}', values: 0+1x15}
      - {series: 'linecover_store_errors_total{job="j", operation="get"}', values: 0x9 50x5}
    promql_expr_test:
      - expr: *firing
        eval_time: 12m
        exp_samples:
          - {labels: '{alertname="LinecoverStoreErrors", job="j", operation="put"}', value: 1}

  - name: a fifth of store operations take over a second, beside a twentieth
    interval: 1m
    input_series:
      - *ready
      - {series: 'linecover_store_operation_seconds_bucket{job="slow", le="1"}', values: 0+80x20}
      - {series: 'linecover_store_operation_seconds_bucket{job="slow", le="5"}', values: 0+100x20}
      - {series: 'linecover_store_operation_seconds_bucket{job="slow", le="+Inf"}', values: 0+100x20}
      - {series: 'linecover_store_operation_seconds_bucket{job="fast", le="1"}', values: 0+95x20}
      - {series: 'linecover_store_operation_seconds_bucket{job="fast", le="5"}', values: 0+100x20}
      - {series: 'linecover_store_operation_seconds_bucket{job="fast", le="+Inf"}', values: 0+100x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="LinecoverStoreSlow", job="slow"}', value: 1}

  - name: a first and a further corrupt record, beside an old one and another service's
    interval: 1m
    input_series:
      - *ready
      - series: 'grpc_server_handled_total{job="first", grpc_service="linecover.v1.PlannerService", grpc_code="DataLoss"}'
        values: _x38 1x2
      - series: 'grpc_server_handled_total{job="further", grpc_service="linecover.v1.PlannerService", grpc_code="DataLoss"}'
        values: 1x37 2x2
      - series: 'grpc_server_handled_total{job="old", grpc_service="linecover.v1.PlannerService", grpc_code="DataLoss"}'
        values: 1x40
      - series: 'grpc_server_handled_total{job="other", grpc_service="Other", grpc_code="DataLoss"}'
        values: 0+1x40
    promql_expr_test:
      - expr: *firing
        eval_time: 40m
        exp_samples:
          - {labels: '{alertname="LinecoverDataLoss", job="first"}', value: 1}
          - {labels: '{alertname="LinecoverDataLoss", job="further"}', value: 1}

  - name: a tenth of calls fail, beside callers' own mistakes
    interval: 1m
    input_series:
      - *ready
      - series: 'grpc_server_handled_total{job="bad", grpc_service="linecover.v1.PlannerService", grpc_code="OK"}'
        values: 0+90x15
      - series: 'grpc_server_handled_total{job="bad", grpc_service="linecover.v1.PlannerService", grpc_code="Internal"}'
        values: 0+10x15
      - series: 'grpc_server_handled_total{job="good", grpc_service="linecover.v1.PlannerService", grpc_code="InvalidArgument"}'
        values: 0+99x15
      - series: 'grpc_server_handled_total{job="good", grpc_service="linecover.v1.PlannerService", grpc_code="Unavailable"}'
        values: 0+1x15
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="LinecoverCallsFailing", job="bad"}', value: 1}

  - name: a tenth of calls are refused for the queue, and a hundredth for memory
    interval: 1m
    input_series:
      - *ready
      - {series: 'grpc_server_started_total{job="j", grpc_service="linecover.v1.PlannerService"}', values: 0+100x15}
      - {series: 'linecover_calls_refused_total{job="j", reason="queue"}', values: 0+10x15}
      - {series: 'linecover_calls_refused_total{job="j", reason="memory"}', values: 0+1x15}
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="LinecoverOverloaded", job="j", reason="queue"}', value: 1}

  - name: a queue that never empties, beside one that does
    interval: 1m
    input_series:
      - *ready
      - {series: 'linecover_calls_queued{job="j", instance="a", lane="long"}', values: 0 2x25}
      - {series: 'linecover_calls_queued{job="j", instance="a", lane="brief"}', values: 9x11 0 9x12}
    promql_expr_test:
      - expr: *firing
        eval_time: 25m
        exp_samples:
          - {labels: '{alertname="LinecoverQueueStanding", job="j", instance="a", lane="long"}', value: 1}

  - name: a job that has waited 20 minutes, and leases that keep being lost, beside a sound queue
    interval: 1m
    input_series:
      - *ready
      - {series: 'linecover_queue_oldest_seconds{job="j", instance="a"}', values: 0+60x25}
      - {series: 'linecover_queue_oldest_seconds{job="sound", instance="a"}', values: 60x25}
      - {series: 'linecover_job_attempts_total{job="j", outcome="lost"}', values: 0+1x25}
      - {series: 'linecover_job_attempts_total{job="sound", outcome="succeeded"}', values: 0+9x25}
    promql_expr_test:
      - expr: *firing
        eval_time: 25m
        exp_samples:
          - {labels: '{alertname="LinecoverJobsWaiting", job="j"}', value: 1}
          - {labels: '{alertname="LinecoverJobsLost", job="j"}', value: 1}

  - name: a clock that is behind and a crash, beside a slight skew and an old crash
    interval: 1m
    input_series:
      - *ready
      - {series: 'linecover_clock_skew_seconds{job="j", instance="a"}', values: -600x40}
      - {series: 'linecover_clock_skew_seconds{job="j", instance="b"}', values: 2x40}
      - {series: 'linecover_search_crashes_total{job="j", instance="a"}', values: 1x40}
      - {series: 'linecover_search_crashes_total{job="j", instance="b"}', values: 0x20 1x19}
    promql_expr_test:
      - expr: *firing
        eval_time: 25m
        exp_samples:
          - {labels: '{alertname="LinecoverClockSkew", job="j", instance="a"}', value: 1}
          - {labels: '{alertname="LinecoverSearchCrashed", job="j", instance="b"}', value: 1}

  - name: 95% of the two budgets, beside 85%
    interval: 1m
    input_series:
      - *ready
      - {series: 'process_resident_memory_bytes{job="j", instance="a"}', values: 95x10}
      - {series: 'linecover_memory_budget_bytes{job="j", instance="a"}', values: 75x10}
      - {series: 'linecover_cache_budget_bytes{job="j", instance="a"}', values: 25x10}
      - {series: 'process_resident_memory_bytes{job="j", instance="b"}', values: 85x10}
      - {series: 'linecover_memory_budget_bytes{job="j", instance="b"}', values: 75x10}
      - {series: 'linecover_cache_budget_bytes{job="j", instance="b"}', values: 25x10}
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="LinecoverMemoryHigh", job="j", instance="a"}', value: 1}
    alert_rule_test:
      - alertname: LinecoverMemoryHigh
        eval_time: 10m
        exp_alerts:
          - exp_labels: {job: j, instance: a, severity: warning}
            exp_annotations:
              summary: a holds 95% of its budgets for calls and cache.
              action: Raise its memory limit, or lower --cache-mib.
