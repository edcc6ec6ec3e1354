package deploy

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

var (
	//go:embed onboard/common.sh
	commonScript string
	//go:embed onboard/survey.sh
	surveyScript string
	//go:embed onboard/receive.sh
	receiveScript string
	//go:embed onboard/change.sh
	changeScript string
)

const awaitScript = `with_heartbeat wait_online "$wait" >&2`

// script prepends the prelude and the time limit to a script. No script contains user input.
func (d *Deployer) script(body string) string {
	return fmt.Sprintf("%swait=%.0f\n%s", prelude(), math.Ceil(d.Wait.Seconds()), body)
}

// prelude returns the functions and variables that all the scripts share.
func prelude() string {
	var paths []string
	for _, p := range managedFiles {
		paths = append(paths, p.path)
	}
	return commonScript + "managed_files='" + strings.Join(paths, " ") + "'\n"
}

// A changeSet is the files to send to one board and to delete from it, or a removal of the agent.
type changeSet struct {
	send   files
	drop   []managedFile
	remove bool
}

// pack returns the archive that receive.sh unpacks and change.sh carries out. It cannot fail,
// since it writes to memory and every name is a constant.
func (c changeSet) pack() []byte {
	var bundle bytes.Buffer
	zipped := gzip.NewWriter(&bundle)
	archive := tar.NewWriter(zipped)
	add := func(name string, data []byte) {
		_ = archive.WriteHeader(&tar.Header{Name: name, Mode: 0o600, Size: int64(len(data)), ModTime: time.Unix(0, 0)})
		_, _ = archive.Write(data)
	}

	var list strings.Builder
	for _, p := range managedFiles {
		if data, sent := c.send[p]; sent {
			fmt.Fprintf(&list, "%s %o %s\n", p.path, p.mode, p.owner)
			add("new"+p.path, data)
		}
	}
	for _, p := range c.drop {
		fmt.Fprintln(&list, p.path)
	}
	add("list", []byte(list.String()))
	if c.remove {
		add("remove", nil)
	}
	add("change.sh", []byte(prelude()+changeScript))
	_, _ = archive.Close(), zipped.Close()
	return bundle.Bytes()
}

// boardState is what a survey finds on a board.
type boardState struct {
	machine string            // as uname -m names it
	files   map[string]string // the mode, owner and checksum of each managed file that exists, by path
	key     []byte
	running bool // the service is enabled and active
	online  bool
	// interrupted is true if an earlier change did not finish, such as after a power cut.
	interrupted bool
}

func (d *Deployer) survey(ctx context.Context, h Host) (boardState, error) {
	current := boardState{files: map[string]string{}}
	err := d.SSH.run(ctx, h.SSH, d.script(surveyScript), nil, func(word, text string) {
		switch word {
		case "machine":
			current.machine = text
		case "file":
			path, fingerprint, _ := strings.Cut(text, " ")
			current.files[path] = fingerprint
		case "key":
			current.key, _ = base64.StdEncoding.DecodeString(text) // a damaged key counts as missing
		case "running":
			current.running = true
		case "online":
			current.online = true
		case "interrupted":
			current.interrupted = true
		case "busy":
			d.OnStep(h.ID, "waiting for an earlier deployment")
		}
	})
	if err == nil && current.machine == "" {
		err = errors.New("the host did not run the command; its account needs a shell, and no forced command")
	}
	return current, err
}

// differences returns the change set that gives a board the wanted files, and a description of each
// change. There are no changes if the board is up to date.
func (current boardState) differences(want files) (set changeSet, changes []string) {
	set.send = files{}
	for _, p := range managedFiles {
		data, wanted := want[p]
		fingerprint, there := current.files[p.path]
		switch {
		case wanted && fingerprint != fmt.Sprintf("%o %s %x", p.mode, p.owner, sha256.Sum256(data)):
			set.send[p] = data
		case there && !wanted:
			set.drop = append(set.drop, p)
		default:
			continue
		}
		changes = append(changes, p.part)
	}
	changes = slices.Compact(changes)
	if current.interrupted {
		changes = append(changes, "an interrupted change")
	} else if len(changes) == 0 && !current.running {
		changes = append(changes, "the service was stopped or disabled")
	}
	return set, changes
}
