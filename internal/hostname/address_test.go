package hostname

import "testing"

func TestAddressForms(t *testing.T) {
	for _, c := range []struct {
		address, listen string // listen is empty if it is refused
		dialable        bool
	}{
		{"localhost:80", "127.0.0.1:80", true},
		{"[::1]:80", "[::1]:80", true},
		{":80", "0.0.0.0:80", false},
		{"127.0.0.1:0", "127.0.0.1:0", false},
		{"base.local:80", "", true},
		{"127.0.0.1", "", false},
		{"127.0.0.1:http", "", false},
		{"127.0.0.1:65536", "", false},
		{"", "", false},
	} {
		at, err := ParseListen(c.address)
		if (err != nil) != (c.listen == "") || err == nil && at.String() != c.listen {
			t.Errorf("ParseListen(%q) = %v, %v; want %q", c.address, at, err, c.listen)
		}
		if Dialable(c.address) != c.dialable {
			t.Errorf("Dialable(%q) is not %v", c.address, c.dialable)
		}
	}
}
