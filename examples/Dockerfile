# From the repository's root: docker build -f examples/Dockerfile -t tds2stac .
FROM node:22-slim AS build
WORKDIR /src
COPY . .
RUN npm ci && npm pack --pack-destination /tmp

FROM node:22-slim
COPY --from=build /tmp/tds2stac-*.tgz /tmp/
RUN npm install --global /tmp/tds2stac-*.tgz && rm /tmp/tds2stac-*.tgz
USER node
ENTRYPOINT ["tds2stac"]
