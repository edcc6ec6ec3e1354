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

    # Imports point down, as docs/architecture.md draws them. Each layer lists what
    # it may import; the compiler keeps everything out of cmd/internal.
    depguard:
      rules:
        foundation:
          { files: ["${config-path}/{field,internal,migrations}/**", "!**/saranode/**", "!$test"], list-mode: lax, deny: &up [{ pkg: saraband/, desc: imports point down }],
            allow: [saraband/field, saraband/internal/] }
        transport:
          { files: ["${config-path}/{broker,wire,internal/saranode}/**", "!$test"], list-mode: lax, deny: *up,
            allow: [saraband/field, saraband/internal/, saraband/wire] }
        agent:
          { files: ["${config-path}/agent/**", "!$test"], list-mode: lax, deny: *up,
            allow: [saraband/field, saraband/internal/, saraband/wire, saraband/agent] }
        planner:
          { files: ["${config-path}/planner/**", "!$test"], list-mode: lax, deny: *up,
            allow: [saraband/field, saraband/internal/, saraband/wire$, saraband/planner] }
        store:
          { files: ["${config-path}/store/**", "!$test"], list-mode: lax, deny: *up,
            allow: [saraband/field, saraband/internal/, saraband/migrations, saraband/store] }
        board:
          { files: ["${config-path}/cmd/{saraband-agent,internal/board}/**", "!$test"], list-mode: lax, deny: *up,
            allow: [saraband/field, saraband/internal/, saraband/wire, saraband/agent, saraband/cmd/internal/board, saraband/cmd/internal/cli/, saraband/cmd/internal/keys/keyfile] }

        # Each large library has one home, and the test helpers are for tests.
        pgx: { files: ["$all", "!${config-path}/{store/postgres,test}/**", "!$test"], deny: [{ pkg: github.com/jackc, desc: use store/postgres }] }
        plot: { files: ["$all", "!${config-path}/testbed/sweep/internal/plot/**", "!$test"], deny: [{ pkg: gonum.org/v1/plot, desc: use the sweep's plot }] }
        excelize: { files: ["$all", "!${config-path}/testbed/internal/nodefile/**", "!$test"], deny: [{ pkg: github.com/xuri, desc: use nodefile }] }
        mochi: { files: ["$all", "!${config-path}/broker/**", "!$test"], deny: [{ pkg: github.com/mochi-mqtt, desc: use broker }] }
        simplefeatures: { files: ["$all", "!${config-path}/testbed/**", "!$test"], deny: [{ pkg: github.com/peterstace, desc: use field/geom }] }
        paho: { files: ["$all", "!${config-path}/wire/link/**", "!$test"], deny: [{ pkg: github.com/eclipse, desc: use wire/link }] }
        helpers: { files: ["$all", "!${config-path}/test/**", "!$test"], deny: [{ pkg: saraband/test/, desc: it is for tests only }] }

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
