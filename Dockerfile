ARG DOCKER_BASE_IMAGE=docker.io/ocrd/core:v3.13.0
FROM $DOCKER_BASE_IMAGE
ARG VCS_REF
ARG BUILD_DATE
LABEL org.opencontainers.image.title="ocrd_manulines" \
      org.opencontainers.image.description="Line pitch, main text, side notes and text lines of manuscript scans" \
      org.opencontainers.image.revision=$VCS_REF \
      org.opencontainers.image.created=$BUILD_DATE \
      org.opencontainers.image.base.name="ocrd/core"

ENV PYTHONIOENCODING=utf8 LANG=C.UTF-8 LC_ALL=C.UTF-8

WORKDIR /build/ocrd_manulines
COPY pyproject.toml README.md LICENSE ./
COPY ocrd_manulines ocrd_manulines
# The Processing Server learns of processors from ocrd-all-tool.json in core's package directory.
RUN pip install --no-cache-dir . \
    && ocrd ocrd-tool ocrd_manulines/ocrd-tool.json dump-tools \
       > "$(python -c 'import ocrd; print(ocrd.__path__[0])')/ocrd-all-tool.json" \
    && rm -rf /build/ocrd_manulines

WORKDIR /data
VOLUME /data
