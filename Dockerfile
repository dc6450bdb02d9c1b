# docs/operations.md shows how to build and run this image.

# Debian 12, or an image made from it.
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /source
# The packages come first, so that a change to the code does not install them again.
COPY scripts/install-packages scripts/
COPY scripts/packages scripts/packages
RUN scripts/install-packages build && apt-get install -y -qq --no-install-recommends dpkg-dev file
COPY . .
RUN cmake --preset release -DHYDROSCHED_TESTS=OFF \
    && cmake --build build --parallel "$(nproc)" \
    && cpack --config build/CPackConfig.cmake -B /packages

FROM ${BASE_IMAGE}
# The package depends on just the libraries that the two programs load.
COPY --from=build /packages/hydrosched_*.deb /tmp/
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        /tmp/hydrosched_*.deb ca-certificates \
    && apt-get clean \
    && rm -rf /tmp/hydrosched_*.deb /var/lib/apt/lists/* \
    && groupadd --gid 10001 hydrosched \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/hydrosched --shell /usr/sbin/nologin hydrosched \
    && install -d -o 10001 -g 10001 /var/lib/hydrosched

# By number, so that Kubernetes can tell that it is not root.
USER 10001:10001
ENV HYDROSCHED_LISTEN=0.0.0.0:50051 \
    HYDROSCHED_HTTP_LISTEN=0.0.0.0:9090 \
    HYDROSCHED_STORE=sqlite:/var/lib/hydrosched/jobs.db \
    HYDROSCHED_LOG_FORMAT=json
EXPOSE 50051 9090
ENTRYPOINT ["hydrosched-server"]
