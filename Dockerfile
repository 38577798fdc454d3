# docs/deployment.md says how to run this image. BASE is any image of Debian 12.
ARG BASE=debian:bookworm

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/install-packages.sh scripts/packages.txt scripts/
RUN scripts/install-packages.sh build deb
COPY . .
RUN make deb

FROM ${BASE}
# The package's dependencies are the libraries that its programs link, and the time zones.
RUN --mount=type=bind,from=build,source=/src/build,target=/mnt \
    apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends /mnt/*.deb \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/*.bin \
    && groupadd --gid 10001 linecover \
    && useradd --uid 10001 --gid 10001 --no-log-init --home-dir /var/lib/linecover \
         --shell /usr/sbin/nologin linecover \
    && install -d -o linecover -g linecover /var/lib/linecover
LABEL org.opencontainers.image.title="linecover" \
      org.opencontainers.image.description="Plans how robot fleets cover every line of a network"
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
ENV LINECOVER_STORE=/var/lib/linecover
VOLUME /var/lib/linecover
EXPOSE 50051 9464 9465
# A container's arguments are further flags, and the last of a repeated flag holds.
ENTRYPOINT ["linecoverd", "--listen=0.0.0.0:50051", "--metrics-listen=0.0.0.0:9464", "--probe-listen=0.0.0.0:9465"]
CMD []
