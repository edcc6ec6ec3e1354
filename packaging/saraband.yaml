# The operator's package, for nfpm. scripts/dist runs it in a folder of the files.
name: saraband
arch: ${DEB_ARCH}
version: ${VERSION}
version_schema: none
section: science
maintainer: The Saraband authors
license: MIT
description: |-
  Orchestrator for field testbeds of battery-powered sensors
  Holds the broker, the planner, and the agents that saraband deploy installs.
depends: [passwd]
recommends: [openssh-client, postgresql, sudo]
umask: 0o022
contents:
  - {src: saraband, dst: /usr/bin/saraband}
  - {src: ../packaging/sarabandctl, dst: /usr/bin/sarabandctl}
  - {src: ../packaging/saraband-server.service, dst: /usr/lib/systemd/system/saraband-server.service}
  - {src: ../packaging/server.default, dst: /etc/default/saraband-server, type: config|noreplace, file_info: {mode: 0o640}}
  - {src: agents, dst: /usr/share/saraband/agents, type: tree}
  - {src: prometheus-rules.yml, dst: /usr/share/saraband/prometheus-rules.yml}
  - {src: completion/saraband, dst: /usr/share/bash-completion/completions/saraband}
  - {src: completion/_saraband, dst: /usr/share/zsh/vendor-completions/_saraband}
  - {src: LICENSE, dst: /usr/share/doc/saraband/copyright}
  - {src: README.md, dst: /usr/share/doc/saraband/README.md}
  - {src: docs, dst: /usr/share/doc/saraband/docs, type: tree}
  - {src: examples, dst: /usr/share/doc/saraband/examples, type: tree}
scripts:
  postinstall: ../packaging/server.postinst
  preremove: ../packaging/server.prerm
