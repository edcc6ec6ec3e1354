package keys

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/statefile"
	"saraband/wire"
)

// Node is what a testbed knows of a node's key.
type Node struct {
	ID      field.NodeID `json:"id"`
	Added   time.Time    `json:"added"`
	Revoked time.Time    `json:"revoked,omitzero"` // zero while the key is valid
}

// record is a node with the hash of its password, which revoking erases.
type record struct {
	Node
	Hash digest `json:"sha256,omitempty"`
}

type nodeList struct {
	Version int      `json:"version"`
	Nodes   []record `json:"nodes"`
}

type records map[field.NodeID]record

func (rs records) sorted() []record {
	list := make([]record, 0, len(rs))
	for _, id := range slices.Sorted(maps.Keys(rs)) {
		list = append(list, rs[id])
	}
	return list
}

func (f Folder) readNodes() (records, error) {
	list, err := readJSON[nodeList](f.path(nodesFile))
	if err != nil {
		return nil, err
	}
	nodes := make(records, len(list.Nodes))
	for _, r := range list.Nodes {
		nodes[r.ID] = r
	}
	return nodes, nil
}

func (f Folder) writeNodes(nodes records) error {
	return statefile.Write(f.path(nodesFile), nodeList{version, nodes.sorted()}, secretMode)
}

// Nodes lists the nodes that have or had a key, by id.
func (f Folder) Nodes() ([]Node, error) {
	if _, err := f.Testbed(); err != nil {
		return nil, err
	}
	nodes, err := f.readNodes()
	list := make([]Node, 0, len(nodes))
	for _, r := range nodes.sorted() {
		list = append(list, r.Node)
	}
	return list, err
}

// Added says what [Folder.Add] did with each node.
type Added struct {
	New     []field.NodeID // have a new key file
	Kept    []field.NodeID // keep the key that they had
	Revoked []field.NodeID // stay revoked
}

// Add makes a key for each node that never had one, and writes it to
// [KeyPath] under out. With renew it does so for every node, which invalidates its
// old key or lifts its revocation. The testbed keeps only a hash.
func (f Folder) Add(ids []field.NodeID, out string, renew bool) (added Added, err error) {
	for _, id := range ids {
		if err := checkID(id); err != nil {
			return Added{}, err
		}
	}
	err = f.change(func(testbed wire.Testbed) error {
		nodes, err := f.readNodes()
		if err != nil {
			return err
		}
		ca, err := f.caPEM()
		if err != nil {
			return err
		}
		for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
			switch old, known := nodes[id]; {
			case !known || renew:
				added.New = append(added.New, id)
			case old.Revoked.IsZero():
				added.Kept = append(added.Kept, id)
			default:
				added.Revoked = append(added.Revoked, id)
			}
		}
		if len(added.New) == 0 {
			return nil
		}
		if err := prepareOut(out, added.New, ca); err != nil {
			return err
		}
		// The files come first: a crash may leave a key that does not work yet,
		// but never a node whose key nobody has.
		for _, id := range added.New {
			key := newKey(testbed, id, nodePrefix, ca)
			if err := statefile.Write(KeyPath(out, id), key, secretMode); err != nil {
				return err
			}
			nodes[id] = record{Node{ID: id, Added: timestamp()}, hash(key.Password)}
		}
		return f.writeNodes(nodes)
	})
	if err != nil {
		return Added{}, err
	}
	return added, nil
}

// prepareOut makes the folder for key files, and checks that writing them
// would destroy nothing but older keys of the same nodes.
func prepareOut(out string, ids []field.NodeID, ca string) error {
	for _, id := range ids {
		path := KeyPath(out, id)
		old, err := keyfile.Load(path)
		if !errors.Is(err, fs.ErrNotExist) && (err != nil || old.CA != ca || old.Node != id) {
			return errors.Join(err, input.Errorf("%s already exists, and is not this testbed's key for node %q; move it, or give another --out", path, id))
		}
	}
	if _, err := os.Stat(out); err == nil {
		return nil
	}
	if err := os.MkdirAll(out, 0o700); err != nil {
		return input.Errorf("%w; give --out a folder that you can write", err)
	}
	return disk.Replace(filepath.Join(out, ".gitignore"), []byte("*\n"), publicMode)
}

// Revoke revokes the keys of nodes, and bars virtual agents from their ids. A
// running broker applies this within a second. If an id is unknown, which is likely
// a typo, the others are still revoked.
func (f Folder) Revoke(ids []field.NodeID) (revoked []field.NodeID, err error) {
	var unknown error
	err = f.change(func(wire.Testbed) error {
		nodes, err := f.readNodes()
		if err != nil {
			return err
		}
		for _, id := range ids {
			r, known := nodes[id]
			if !known {
				unknown = errors.Join(unknown, input.Errorf("node %q has no key; `saraband keys list` shows those that do", id))
				continue
			}
			if r.Revoked.IsZero() {
				r.Revoked, r.Hash = timestamp(), ""
			}
			nodes[id], revoked = r, append(revoked, id)
		}
		return f.writeNodes(nodes)
	})
	if err != nil {
		return nil, err
	}
	return revoked, unknown
}

// KeyPath returns the path of a node's key file in the folder out.
func KeyPath(out string, id field.NodeID) string {
	const maxLength = 200 // file systems allow 255 bytes
	name := wire.Escape(string(id))
	if len(name) > maxLength {
		name = fmt.Sprintf("%.*s.%.16s", maxLength, name, hash(name))
	}
	return filepath.Join(out, name+".key")
}

func newKey(testbed wire.Testbed, id field.NodeID, prefix, ca string) keyfile.Key {
	return keyfile.Key{
		Version: keyfile.Version, Testbed: testbed, Node: id,
		User: prefix + wire.Escape(string(id)), Password: newSecret(), CA: ca,
	}
}

func checkID(id field.NodeID) error {
	if !isName(string(id)) {
		return input.Errorf("node id %.200q: use 1 to %d bytes of printable text", id, field.MaxIDLength)
	}
	return nil
}

func isName(text string) bool {
	return text != "" && len(text) <= field.MaxIDLength && utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

func timestamp() time.Time { return time.Now().UTC().Truncate(time.Second) }
