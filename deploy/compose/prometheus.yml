global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files:
  - alerts.yml
scrape_configs:
  - job_name: linecover
    static_configs:
      - targets: ["linecover-1:9464", "linecover-2:9464", "linecover-3:9464"]
