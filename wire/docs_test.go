package wire

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"
	"github.com/google/go-cmp/cmp"
)

// examples returns the topic and payload of each message in a page of the docs, at 1 and 2.
func examples(t *testing.T, page string) [][]string {
	t.Helper()
	text, err := os.ReadFile("../docs/" + page)
	if err != nil {
		t.Fatal(err)
	}
	found := regexp.MustCompile(`(?m)^(saraband/default/\S+) (.*)$`).FindAllStringSubmatch(string(text), -1)
	if len(found) == 0 {
		t.Fatalf("%s has no examples", page)
	}
	return found
}

// readNotation reads JSON, or as much of CBOR's diagnostic notation as the docs and the encoder use.
func readNotation(t *testing.T, text string) (value any) {
	t.Helper()
	if err := json.Unmarshal(regexp.MustCompile(`h'\w*'`).ReplaceAll([]byte(text), []byte(`"$0"`)), &value); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value
}

// toCBORTypes gives byte strings and whole numbers their own types.
func toCBORTypes(value any) any {
	switch v := value.(type) {
	case map[string]any:
		typed := map[string]any{}
		for key := range v {
			typed[key] = toCBORTypes(v[key])
		}
		return typed
	case []any:
		var typed []any
		for _, item := range v {
			typed = append(typed, toCBORTypes(item))
		}
		return typed
	case float64:
		if v == float64(int64(v)) {
			return int64(v)
		}
	case string:
		if bytes, err := hex.DecodeString(strings.Trim(v, "h'")); err == nil && strings.HasPrefix(v, "h'") {
			return bytes
		}
	}
	return value
}

// Encoding an example again shows that it has no unknown field, and lacks none that is always sent.
func TestTheProtocolsExamplesAreWhatTheCodecReadsAndWrites(t *testing.T) {
	shown := map[kind]bool{}
	for _, example := range examples(t, "protocol.md") {
		topic, payload, want := example[1], []byte(example[2]), readNotation(t, example[2])
		must := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatalf("%s: %v", topic, err)
			}
		}
		_, k, err := DefaultTestbed.parse(topic)
		must(err)
		if shown[k] = true; kinds[k].binary {
			payload, err = cbor.Marshal(toCBORTypes(want))
			must(err)
		}
		e, err := DefaultTestbed.Decode(topic, payload)
		must(err)
		_, payload, err = DefaultTestbed.Encode(e)
		must(err)
		again := string(payload)
		if kinds[k].binary {
			again, err = cbor.Diagnose(payload)
			must(err)
		}
		if diff := cmp.Diff(want, readNotation(t, again)); diff != "" {
			t.Errorf("%s:\n%s", topic, diff)
		}
	}
	for k, info := range kinds {
		if !shown[kind(k)] {
			t.Errorf("there is no example of %s", info.name)
		}
	}
}

func TestThePlainExamplesAreWhatTheCodecReadsAndWrites(t *testing.T) {
	for _, example := range examples(t, "own-device.md") {
		topic, payload := example[1], example[2]
		if IsReport(topic) {
			if _, _, err := DefaultTestbed.DecodeReport(topic, []byte(payload)); err != nil {
				t.Error(err)
			}
			continue
		}
		var set Set
		if err := json.Unmarshal([]byte(payload), &set); err != nil {
			t.Fatal(err)
		}
		if to, again, err := DefaultTestbed.EncodeSet("gate", &set); err != nil || to != topic || string(again) != payload {
			t.Errorf("%s is sent as %s %s, %v", example[0], to, again, err)
		}
	}
}
