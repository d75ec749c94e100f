FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY interlock interlock
COPY sim sim
COPY yard_layouts yard_layouts
RUN python -m venv /opt/interlock \
    && /opt/interlock/bin/pip install --no-cache-dir --constraint constraints.txt '.[all]'

FROM python:3.11-slim
# The osmium wheel links to it, and the base image has none.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/*
RUN groupadd --gid 10001 interlock \
    && useradd --uid 10001 --gid 10001 --home-dir /data --no-create-home interlock \
    && install --directory --owner 10001 --group 10001 /data
COPY --from=build /opt/interlock /opt/interlock
# A sign-in link holds an admin token, and a container's output is kept and passed on.
ENV PATH=/opt/interlock/bin:$PATH \
    INTERLOCK_DB=/data/interlock.db \
    INTERLOCK_HOST=0.0.0.0 \
    INTERLOCK_PORT=8000 \
    INTERLOCK_SIGN_IN_LINK=false
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
# Unlike urllib, http.client takes no proxy from the environment.
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s CMD ["python", "-I", "-c", \
    "import http.client, os, sys; \
    link = http.client.HTTPConnection('127.0.0.1', int(os.environ['INTERLOCK_PORT']), timeout=8); \
    link.request('GET', '/healthz'); \
    sys.exit(link.getresponse().status != 200)"]
ENTRYPOINT ["interlock"]
CMD ["serve"]
