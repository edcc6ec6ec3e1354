# The image of docker-compose.yml. Build it from the project's root.
ARG GO_IMAGE=golang:1.26-bookworm
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${GO_IMAGE} AS build
# The official image would refuse a go.mod that asks for a later release than its own.
ENV GOTOOLCHAIN=auto
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/usr/local/bin/ ./cmd/saraband \
 && install -m 755 testbed/container/saraband-container /out/usr/local/bin/ \
 && install -D -m 644 -t /out/etc/saraband testbed/container/first-run.yaml \
 && install -D -m 644 -t /out/etc/ssl/certs /etc/ssl/certs/ca-certificates.crt

FROM ${BASE_IMAGE}
COPY --from=build /out /
# A new volume takes its owner from the folder that it covers. 999 is postgres
# in PostgreSQL's image, so a password can be shared with it at mode 0600.
RUN install -d -o 999 -g 999 -m 700 /var/lib/saraband /keys/database /keys/reader /keys/swarm
USER 999:999
ENV SARABAND_HOME=/var/lib/saraband
CMD ["saraband", "help"]
