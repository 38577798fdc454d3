# Three replicas on one PostgreSQL, with Prometheus and Grafana, all on loopback.
# It needs POSTGRES_PASSWORD and GRAFANA_PASSWORD; see docs/deployment.md.

x-replica: &replica
  image: linecover:0.1.0
  command:
    - --shutdown-grace=20s
  environment:
    LINECOVER_STORE: postgresql://linecover@postgres/linecover
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/compose/.env}
  healthcheck:
    test: [CMD, linecover, graph, list, "--server=127.0.0.1:50051"]
    interval: 10s
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  cpus: 2
  mem_limit: 2g

# The first replica builds the image, and these wait for it.
x-later-replica: &later-replica
  <<: *replica
  pull_policy: never
  depends_on: [linecover-1]

services:
  linecover-1:
    <<: *replica
    build: ../..
    pull_policy: build
    ports: ["127.0.0.1:50051:50051"]
    depends_on:
      postgres:
        condition: service_healthy

  linecover-2:
    <<: *later-replica
    ports: ["127.0.0.1:50052:50051"]

  linecover-3:
    <<: *later-replica
    ports: ["127.0.0.1:50053:50051"]

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: linecover
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/compose/.env}
    # Over TCP, since the server that first makes the database listens on a socket alone.
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=linecover]
      interval: 2s
      retries: 30
    restart: unless-stopped
    volumes:
      - postgres:/var/lib/postgresql/data

  prometheus:
    image: prom/prometheus:v2.53.0
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:11.6.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in deploy/compose/.env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/linecover.json
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped
    volumes:
      - ./grafana-datasource.yml:/etc/grafana/provisioning/datasources/linecover.yml:ro
      - ./grafana-dashboards.yml:/etc/grafana/provisioning/dashboards/linecover.yml:ro
      - ../grafana/dashboard.json:/etc/grafana/dashboards/linecover.json:ro

volumes:
  postgres:
  prometheus:
