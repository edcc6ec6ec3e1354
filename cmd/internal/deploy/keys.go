package deploy

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/internal/shell"
)

// Keys gives each host its key file.
type Keys struct {
	folder keys.Folder
	ring   *keys.Ring // nil if the keys are an outside broker's
	dir    string
	// program, unless empty, is asked for each key in place of all the above.
	program string
}

// OutsideKeys uses the key files in dir unchanged, for an external broker.
func OutsideKeys(dir string) Keys { return Keys{dir: dir} }

// TestbedKeys uses the keys that a testbed accepts, and creates any that are missing.
func TestbedKeys(folder keys.Folder) (Keys, error) {
	ring, err := folder.Open(nil)
	return Keys{folder: folder, ring: ring, dir: filepath.Join(string(folder), "keys")}, err
}

// find returns a host's key file, given the one that its board has now. In a dry
// run, a key that would be made is empty.
func (k Keys) find(h Host, onBoard []byte, dryRun bool) ([]byte, error) {
	if k.program != "" {
		return k.ask(h, onBoard, dryRun)
	}
	path := keys.KeyPath(k.dir, h.ID)
	if k.ring == nil {
		return readKey(path, h)
	}
	// The testbed keeps only a hash, so the board's may be the only copy.
	if k.admits(onBoard, h.ID) {
		return onBoard, nil
	}
	for _, path := range []string{path, keys.KeyPath("keys", h.ID)} { // the second is where "keys add" writes
		if data, err := keyfile.ReadSecret(path); err == nil && k.admits(data, h.ID) {
			return readKey(path, h)
		}
	}

	nodes, err := k.folder.Nodes()
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(nodes, func(n keys.Node) bool { return n.ID == h.ID }); i >= 0 {
		cause := "neither the board nor " + k.dir + " has the node's key"
		if !nodes[i].Revoked.IsZero() {
			cause = "the node is revoked"
		}
		return nil, fmt.Errorf("%s; make a new key with: saraband keys add --replace --dir %s --out %s -- %s",
			cause, shell.Quote(string(k.folder)), shell.Quote(k.dir), shell.Quote(string(h.ID)))
	}
	if dryRun {
		return []byte{}, nil
	}
	if _, err := k.folder.Add([]field.NodeID{h.ID}, k.dir, false); err != nil {
		return nil, err
	}
	return readKey(path, h)
}

func (k Keys) admits(file []byte, id field.NodeID) bool {
	var key keyfile.Key
	if json.Unmarshal(file, &key) != nil || key.Node != id {
		return false
	}
	_, err := k.ring.Admit(key.User, key.Password)
	return err == nil
}

// readKey reads a key file, and rejects one that the agent would reject on the board.
func readKey(path string, h Host) ([]byte, error) {
	key, err := keyfile.Load(path)
	if err != nil {
		return nil, err
	}
	if key.Node != h.ID {
		return nil, fmt.Errorf("%s is the %v; put this node's key there", path, key)
	}
	if _, err := key.Link(h.Settings.Broker); err != nil {
		return nil, err
	}
	return keyfile.ReadSecret(path)
}

// nodeOf returns the node that a key file belongs to.
func nodeOf(file []byte) field.NodeID {
	var key keyfile.Key
	_ = json.Unmarshal(file, &key) // a damaged key gives an empty id
	return key.Node
}
