# docker build -t rompetsc .                       the program
# docker build -t rompetsc-test --target test .    the same with the tests' tools; running it runs every test
#
# BASE may be any Debian or Ubuntu image that has the .NET 10 SDK, or whose packages offer it.
ARG BASE=ubuntu:24.04

FROM ${BASE} AS tools
SHELL ["/bin/bash", "-c"]
WORKDIR /opt/rompetsc
# The packages have a layer of their own, which a change to the sources leaves in place.
COPY scripts/lib scripts/lib
RUN source scripts/lib/common.sh \
 && ensure_packages ca-certificates "${build_packages[@]}" \
 && { has dotnet || ensure_packages dotnet-sdk-10.0; } \
 && rm -rf /var/lib/apt/lists/*

FROM tools AS test
RUN source scripts/lib/common.sh \
 && ensure_packages "${test_packages[@]}" \
 && rm -rf /var/lib/apt/lists/*
COPY . .
CMD ["scripts/test.sh"]

FROM tools AS build
COPY . .
# An image may run on any processor.
RUN ROMPETSC_ENGINES="512 256 128" scripts/build.sh

FROM tools AS program
COPY --from=build /opt/rompetsc/dist dist
COPY examples examples
ENV PATH=/opt/rompetsc/dist/bin:$PATH OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
WORKDIR /data
CMD ["rompetsc", "--help"]
