package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/shell"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/cmd/internal/server"
	"saraband/cmd/internal/server/api"
	"saraband/internal/input"
)

// localServer, as --server, is the server of the testbed folder.
const localServer = "local"

// serverFlags say how to reach a server. The testbed folder, which dirFlag
// names, gives whatever they leave open.
func serverFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "server", EnvVars: []string{"SARABAND_SERVER"}, Usage: "the server's `URL`, or local for that of the testbed folder"},
		&cli.StringFlag{Name: "ca", EnvVars: []string{"SARABAND_CA"}, Usage: "the `FILE` of the CA that vouches for the server", TakesFile: true},
		&cli.StringFlag{Name: "token-file", EnvVars: []string{"SARABAND_TOKEN_FILE"}, Usage: "the `FILE` of a token for the server", TakesFile: true},
	}
}

// withServer runs an action on the server that the flags name.
func withServer(c *cli.Context, action func(*cli.Context, *api.Client) error) error {
	client, err := reach(c)
	if err != nil {
		return err
	}
	defer client.Close()
	if err = action(c, client); errors.Is(err, api.ErrUnreachable) {
		return fmt.Errorf("%w; is \"saraband serve\" running?", err)
	}
	return err
}

func reach(c *cli.Context) (*api.Client, error) {
	folder, err := keys.Locate(c.String("dir"))
	if err != nil {
		return nil, err
	}
	address := c.String("server")
	own, err := server.Address(string(folder))
	if address == "" || address == localServer {
		if address = own; err != nil {
			return nil, err
		}
	}

	var trust *tls.Config
	var token string
	// The folder's token goes only to the folder's own server.
	vouched := strings.TrimRight(address, "/") == own
	switch ca := c.String("ca"); {
	case ca != "":
		trust, err = readCA(ca)
	case folder.Exists():
		trust, err = folder.ClientTLS()
		vouched = vouched || strings.HasPrefix(address, "https://")
	default:
		err = nil // the system's authorities it is
	}
	if err != nil {
		return nil, err
	}
	switch path := c.String("token-file"); {
	case path != "":
		token, err = readToken(path)
	case vouched:
		token, err = folder.Token(keys.Operator)
	}
	if err != nil {
		return nil, err
	}
	return api.NewClient(address, token, trust)
}

func readCA(path string) (*tls.Config, error) {
	trust, err := trustFile(path)
	if err != nil {
		return nil, input.Errorf("--ca: %w", err)
	}
	return trust, nil
}

func readToken(path string) (string, error) {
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

// serverArguments repeats the flags that found the server, for a suggested command.
func serverArguments(c *cli.Context) (words string) {
	for _, name := range []string{"server", "ca", "token-file", "dir"} {
		if value := c.String(name); value != "" {
			words += " --" + name + " " + shell.Quote(value)
		}
	}
	return words
}
