package deploy

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"os/exec"
	"strings"

	"saraband/field"
	"saraband/internal/input"
)

// KeysFrom uses a testbed whose folder belongs to another user, such as the service's. For each
// host it runs "program deploy-key", which must call [Keys.Answer] as that user.
func KeysFrom(program string) Keys { return Keys{program: program} }

type keyRequest struct {
	Node    field.NodeID
	Broker  string
	OnBoard []byte
	DryRun  bool
}

func (k Keys) ask(h Host, onBoard []byte, dryRun bool) ([]byte, error) {
	request, err := json.Marshal(keyRequest{h.ID, h.Settings.Broker, onBoard, dryRun})
	if err != nil {
		return nil, err
	}
	var stderr tail
	cmd := exec.Command(k.program, "deploy-key")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(request), &stderr
	key, err := cmd.Output()
	if err != nil {
		return nil, errors.New(cmp.Or(strings.TrimPrefix(stderr.String(), "saraband: "), err.Error()))
	}
	return append([]byte{}, key...), nil // as from find, the key of a dry run is empty but not nil
}

// Answer reads one request of [KeysFrom], and writes the node's key file.
func (k Keys) Answer(r io.Reader, w io.Writer) error {
	var request keyRequest
	err := json.NewDecoder(r).Decode(&request)
	if err != nil {
		return input.Errorf("this is not a request from saraband deploy: %w", err)
	}
	h := Host{ID: request.Node}
	h.Settings.Broker = request.Broker
	key, err := k.find(h, request.OnBoard, request.DryRun)
	if err != nil {
		return err
	}
	_, err = w.Write(key)
	return err
}
