// Package connect turns a command's connection flags into an API client or into
// broker settings. The testbed's folder supplies what the flags leave out.
package connect

import (
	"cmp"
	"context"
	"strings"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server"
	"saraband/cmd/internal/server/api"
	"saraband/internal/input"
)

const (
	localServer   = "local" // as --server, the server of the testbed folder
	healthTimeout = 5 * time.Second
)

// Server holds --server, --ca, --token-file and --dir. Any may be empty.
//
// A token from the testbed folder is sent only to that folder's own server: the
// one at its recorded address, or one that its CA verifies.
type Server struct{ Address, CAFile, TokenFile, Dir string }

// Client returns a client that defaults to the operator's token.
func (s Server) Client() (*api.Client, error) {
	folder, err := keys.Locate(s.Dir)
	if err != nil {
		return nil, err
	}
	recorded, err := server.Address(string(folder))
	if s.Address == "" || s.Address == localServer {
		if err != nil {
			return nil, err
		}
		s.Address = recorded
	}

	ownServer := strings.TrimRight(s.Address, "/") == recorded
	trust, err := keys.LoadCA("--ca", s.CAFile)
	if s.CAFile == "" && folder.Exists() {
		trust, err = folder.ClientTLS()
		ownServer = ownServer || strings.HasPrefix(s.Address, "https://")
	}
	if err != nil {
		return nil, err
	}
	var token string
	if s.TokenFile != "" {
		token, err = keys.LoadToken(s.TokenFile)
	} else if ownServer {
		token, err = folder.Token(keys.Operator)
	}
	if err != nil {
		return nil, err
	}
	return api.NewClient(s.Address, token, trust)
}

// SwarmClient returns a direct client that defaults to the swarm's token.
func (s Server) SwarmClient() (*api.Client, error) {
	folder, err := keys.Locate(s.Dir)
	ownServer := err == nil && folder.Exists() && s.CAFile == "" && strings.HasPrefix(s.Address, "https://")
	if s.Address == localServer {
		if err != nil {
			return nil, err
		}
		if s.Address, err = server.Address(string(folder)); err != nil {
			return nil, err
		}
		ownServer = true
	}
	if ownServer {
		s.CAFile, s.TokenFile = cmp.Or(s.CAFile, folder.CAFile()), cmp.Or(s.TokenFile, folder.TokenFile(keys.Swarm))
	}
	if s.TokenFile == "" {
		return nil, input.Errorf("swarm needs a copy of the testbed's swarm.token; name it with --token-file")
	}
	token, err := keys.LoadToken(s.TokenFile)
	if err != nil {
		return nil, err
	}
	trust, err := keys.LoadCA("--ca", s.CAFile)
	if err != nil {
		return nil, err
	}
	return api.NewDirectClient(s.Address, token, trust)
}

// Health returns nil if the server of a testbed folder is ready. It needs no token.
func Health(ctx context.Context, folder keys.Folder) error {
	address, err := server.Address(string(folder))
	if err != nil {
		return err
	}
	trust, err := folder.ClientTLS()
	if err != nil {
		return err
	}
	client, err := api.NewClient(address, "", trust)
	if err != nil {
		return err
	}
	defer client.Close()
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	return client.Ready(ctx)
}
