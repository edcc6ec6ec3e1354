version: "2"

linters:
  default: standard
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - godox
    - intrange
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - nosprintfhostport
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign

  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (io.Closer).Close
        - (io.ReadCloser).Close
        - (net.Conn).Close
        - (net.Listener).Close
    misspell:
      locale: UK
      mode: restricted # comments only: identifiers, CSS and SQL keep their own spelling
      ignore-rules: [mosquitto]
    nolintlint:
      require-explanation: true
      require-specific: true

    # Imports point down, as docs/architecture.md draws them. Each layer lists all
    # of ours that it may import. The rules bind the product's code, not its tests.
    depguard:
      rules:
        leaves:
          files:
            - "${config-path}/internal/{geom,input,disk,version,shell,plot,progress}/**"
            - "${config-path}/migrations/**"
            - "!$test"
          deny:
            - { pkg: saraband/, desc: this package imports nothing of ours }
        algorithm:
          files: ["${config-path}/internal/{sara,energy,geo}/**", "!$test"]
          list-mode: lax
          allow: [saraband/field/geom$, saraband/field/energy$]
          deny:
            - { pkg: saraband/, desc: the algorithm needs only geom and energy }
        records:
          files: ["${config-path}/internal/{field,history,trial,wire}/**", "!$test"]
          list-mode: lax
          allow:
            - saraband/field/energy$
            - saraband/field$
            - saraband/field/geo$
            - saraband/field/geom$
            - saraband/field/history$
            - saraband/internal/sara$
          deny:
            - { pkg: saraband/, desc: &down imports point down }
        transport:
          files: ["${config-path}/{broker,wire/link}/**", "!$test"]
          list-mode: lax
          allow: [saraband/internal/input$]
          deny:
            - { pkg: saraband/, desc: the broker and the link carry bytes and know no protocol of ours }
        # All that the board's program links.
        board:
          files:
            - "${config-path}/{agent,cmd/saraband-agent}/**"
            - "${config-path}/internal/{board,command,keys/keyfile,yamlfile}/**"
            - "!$test"
          list-mode: lax
          allow:
            - saraband/agent
            - saraband/cmd/internal/board$
            - saraband/cmd/internal/cli/command$
            - saraband/internal/disk$
            - saraband/field/energy$
            - saraband/field$
            - saraband/field/geo$
            - saraband/field/geom$
            - saraband/internal/input$
            - saraband/cmd/internal/keys/keyfile$
            - saraband/wire/link$
            - saraband/internal/sara$
            - saraband/cmd/internal/cli/shell$
            - saraband/internal/version$
            - saraband/wire$
            - saraband/internal/yamlfile
          deny:
            - { pkg: saraband/, desc: "the agent meets the planner only in wire, and its binary stays small" }
        planner:
          files: ["${config-path}/planner/**", "!$test"]
          list-mode: lax
          allow:
            - saraband/field/energy$
            - saraband/field$
            - saraband/field/geom$
            - saraband/field/history$
            - saraband/internal/sara$
            - saraband/wire$
            - saraband/planner/
          deny:
            - { pkg: saraband/, desc: "the planner meets the agent only in wire, and knows no broker or store" }
            - { pkg: database/sql, desc: the planner knows no SQL }
        store:
          files: ["${config-path}/store/**", "!$test"]
          list-mode: lax
          allow:
            - saraband/internal/disk$
            - saraband/field/energy$
            - saraband/field$
            - saraband/field/geo$
            - saraband/field/geom$
            - saraband/field/history$
            - saraband/internal/input$
            - saraband/internal/trial$
            - saraband/migrations$
            - saraband/store/
          deny:
            - { pkg: saraband/, desc: *down }
        testbed:
          files: ["${config-path}/{testbed,testbed/fleet,cmd/internal/keys,cmd/internal/swarm}/**", "!$test"]
          deny:
            - { pkg: saraband/cmd/internal/server/api, desc: *down }
            - { pkg: saraband/cmd/internal/board, desc: *down }
            - { pkg: saraband/cmd/internal/deploy, desc: *down }
            - { pkg: saraband/cmd/internal/web/report, desc: *down }
            - { pkg: saraband/cmd/internal/server, desc: *down }
            - { pkg: saraband/cmd/internal/web, desc: *down }

        # Each large library has one home.
        pgx:
          files: ["$all", "!${config-path}/{store,test/pgtest}/**", "!$test"]
          deny:
            - { pkg: github.com/jackc, desc: use saraband/store }
        plot:
          files: ["$all", "!${config-path}/internal/plot/**", "!$test"]
          deny:
            - { pkg: gonum.org/v1/plot, desc: use saraband/testbed/sweep/internal/plot }
        mochi:
          files: ["$all", "!${config-path}/broker/**", "!$test"]
          deny:
            - { pkg: github.com/mochi-mqtt, desc: use saraband/broker }
        paho:
          files: ["$all", "!${config-path}/internal/link/**", "!$test"]
          deny:
            - { pkg: github.com/eclipse/paho.mqtt.golang, desc: use saraband/wire/link }
        test-helpers:
          files: ["$all", "!$test", "!**/*test/*.go"]
          deny:
            - { pkg: saraband/test/testtool, desc: it is for tests only }

  exclusions:
    warn-unused: false
    rules:
      # A deferred Close ends a read. Code that writes checks a Close of its own.
      - linters: [errcheck]
        source: '^\s*defer .*\.Close\('
      - linters: [unparam]
        path: _test\.go

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [saraband]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
