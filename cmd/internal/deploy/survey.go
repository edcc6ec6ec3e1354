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

// state is what a board has.
type state struct {
	machine string            // as uname -m names it
	files   map[string]string // the fingerprint of each place that is filled, by path
	key     []byte
	running bool // the service is enabled and active
	online  bool
	// interrupted says that a change was cut short, as by a loss of power.
	interrupted bool
}

func (d *Deployer) survey(ctx context.Context, h Host) (state, error) {
	has := state{files: map[string]string{}}
	err := d.SSH.run(ctx, h.SSH, d.script(surveyScript), nil, func(word, text string) {
		switch word {
		case "machine":
			has.machine = text
		case "file":
			path, fingerprint, _ := strings.Cut(text, " ")
			has.files[path] = fingerprint
		case "key":
			has.key, _ = base64.StdEncoding.DecodeString(text) // a damaged key is no key
		case "running":
			has.running = true
		case "online":
			has.online = true
		case "interrupted":
			has.interrupted = true
		case "busy":
			d.OnStep(h.ID, "waiting for an earlier deployment")
		}
	})
	if err == nil && has.machine == "" {
		err = errors.New("the host did not run the command; its account needs a shell, and no forced command")
	}
	return has, err
}

// differences returns the order that gives a board the wanted files, and words
// for what it changes. There are none if the board needs nothing.
func (has state) differences(want files) (o order, changes []string) {
	o.send = files{}
	for _, p := range places {
		data, wanted := want[p]
		fingerprint, there := has.files[p.path]
		switch {
		case wanted && fingerprint != fmt.Sprintf("%o %s %x", p.mode, p.owner, sha256.Sum256(data)):
			o.send[p] = data
		case there && !wanted:
			o.drop = append(o.drop, p)
		default:
			continue
		}
		changes = append(changes, p.part)
	}
	changes = slices.Compact(changes)
	if has.interrupted {
		changes = append(changes, "a change that was cut short")
	} else if len(changes) == 0 && !has.running {
		changes = append(changes, "the service was stopped or disabled")
	}
	return o, changes
}
