package main

import (
	"cmp"
	"crypto/tls"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/internal/input"
	"saraband/wire"
	"saraband/wire/link"
)

// brokerPassword is a variable and no flag, since other users can read a command line.
const brokerPassword = "SARABAND_BROKER_PASSWORD"

// brokerFlags name an outside broker, for [outsideBroker], and the testbed on it.
func brokerFlags() []cli.Flag {
	const category = "Outside broker"
	detail := func(name, usage string) cli.Flag {
		return &cli.StringFlag{
			Name: name, Usage: usage, Category: category, TakesFile: strings.Contains(usage, "`FILE`"),
			EnvVars: []string{"SARABAND_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))},
		}
	}
	return []cli.Flag{
		&cli.StringSliceFlag{
			Name: "broker", Usage: "the broker's `URL`: mqtts://HOST[:PORT], or mqtt:// without TLS",
			Category: category, EnvVars: []string{"SARABAND_BROKER"},
		},
		detail("broker-ca", "trust the authority in this PEM `FILE`, and not the system's"),
		detail("broker-cert", "a client certificate's PEM `FILE`"),
		detail("broker-key", "the PEM `FILE` of that certificate's key, unless the two share one"),
		detail("broker-user", "the user `NAME`"),
		detail("broker-password-file", "the `FILE` with the password; or set "+brokerPassword),
		&cli.StringFlag{
			Name: "testbed", Usage: "the testbed's `NAME` in topics", DefaultText: string(wire.DefaultTestbed),
			EnvVars: []string{"SARABAND_TESTBED"},
		},
	}
}

// outsideBroker returns how to reach the broker of --broker. Without that flag
// the result has no URL.
func outsideBroker(c *cli.Context) (link.Config, error) {
	brokers, err := outsideBrokers(c)
	switch {
	case err != nil || len(brokers) == 0:
		return link.Config{}, err
	case len(brokers) > 1:
		return link.Config{}, input.Errorf("%s takes one --broker, but got %d; name any one node of the cluster", c.Command.Name, len(brokers))
	}
	return brokers[0], nil
}

// outsideBrokers is [outsideBroker] for several nodes of one cluster.
func outsideBrokers(c *cli.Context) ([]link.Config, error) {
	var urls []string
	for _, url := range c.StringSlice("broker") {
		if url != "" { // as from a variable that is set to nothing
			urls = append(urls, url)
		}
	}
	if len(urls) == 0 {
		for _, name := range []string{"broker-ca", "broker-cert", "broker-key", "broker-user", "broker-password-file"} {
			if c.String(name) != "" {
				return nil, input.Errorf("--%s is for an outside broker; name that with --broker URL", name)
			}
		}
		return nil, nil
	}

	cfg := link.Config{Username: c.String("broker-user"), Password: os.Getenv(brokerPassword)}
	if path := c.String("broker-password-file"); path != "" {
		text, err := keyfile.ReadSecret(path)
		if err != nil {
			return nil, input.Errorf("--broker-password-file: %w", err)
		}
		if cfg.Password = strings.TrimRight(string(text), "\r\n"); cfg.Password == "" {
			return nil, input.Errorf("--broker-password-file: %s is empty; write the password into it", path)
		}
	}
	var err error
	if cfg.TLS, err = brokerTLS(c.String("broker-ca"), c.String("broker-cert"), c.String("broker-key")); err != nil {
		return nil, err
	}
	brokers := make([]link.Config, len(urls))
	for i, url := range urls {
		brokers[i] = cfg
		brokers[i].URL = url
	}
	return brokers, nil
}

// brokerTLS returns nil if no file is named.
func brokerTLS(caFile, certFile, keyFile string) (cfg *tls.Config, err error) {
	if caFile != "" {
		if cfg, err = trustFile(caFile); err != nil {
			return nil, input.Errorf("--broker-ca: %w", err)
		}
	}
	if certFile == "" {
		if keyFile != "" {
			return nil, input.Errorf("--broker-key needs its certificate; give --broker-cert")
		}
		return cfg, nil
	}
	cert, err := os.ReadFile(certFile)
	if err != nil {
		return nil, input.Errorf("--broker-cert: %w", err)
	}
	key, err := keyfile.ReadSecret(cmp.Or(keyFile, certFile))
	if err != nil {
		return nil, input.Errorf("the key of --broker-cert: %w", err)
	}
	pair, err := tls.X509KeyPair(cert, key)
	if err != nil {
		return nil, input.Errorf("--broker-cert %s: %w; give a PEM certificate, and its key with --broker-key", certFile, err)
	}
	cfg = cmp.Or(cfg, &tls.Config{MinVersion: tls.VersionTLS12})
	cfg.Certificates = []tls.Certificate{pair}
	return cfg, nil
}

// trustFile returns TLS settings that trust only the authorities in a file.
func trustFile(path string) (*tls.Config, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, input.Errorf("%w", err)
	}
	cfg, err := keyfile.Trust(string(text))
	if err != nil {
		return nil, input.Errorf("%s holds no certificate; give the authority's, in PEM", path)
	}
	return cfg, nil
}
