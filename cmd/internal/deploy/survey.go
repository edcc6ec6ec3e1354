package deploy

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
)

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
