apiVersion: 1
providers:
  - name: linecover
    type: file
    options:
      path: /etc/grafana/dashboards
