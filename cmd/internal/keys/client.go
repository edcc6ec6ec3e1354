package keys

import (
	"cmp"
	"crypto/tls"
	"os"
	"strings"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/internal/input"
)

// LoadCA returns TLS settings that trust only the CAs in a PEM file, or nil, for
// the system's CAs, if path is empty. Errors name the flag that gave the path.
func LoadCA(flag, path string) (*tls.Config, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, input.Errorf("%s: %w", flag, err)
	}
	cfg, err := keyfile.Trust(string(text))
	if err != nil {
		return nil, input.Errorf("%s: %s holds no certificate; give the CA's certificate, in PEM", flag, path)
	}
	return cfg, nil
}

// BrokerTLS returns the TLS settings for an outside broker, or nil if no file is named.
func BrokerTLS(caFile, certFile, keyFile string) (*tls.Config, error) {
	cfg, err := LoadCA("--broker-ca", caFile)
	if err != nil {
		return nil, err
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

// LoadToken reads the API token in the file of --token-file.
func LoadToken(path string) (string, error) {
	data, err := keyfile.ReadSecret(path)
	if err != nil {
		return "", input.Errorf("--token-file: %w", err)
	}
	token := strings.TrimSpace(string(data))
	if token == "" || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", input.Errorf("--token-file: %s holds no token; give a copy of one of the testbed's .token files", path)
	}
	return token, nil
}
