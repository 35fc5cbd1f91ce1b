package egress

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
)

func policyOf(t testing.TB, hosts string, cidrs ...string) Policy {
	t.Helper()
	policy, err := NewPolicy(strings.Split(hosts, ","), cidrs)
	if err != nil {
		t.Fatal(err)
	}
	return policy
}

func TestAllowsHost(t *testing.T) {
	policy := policyOf(t, " Example.COM. ,bücher.test,,192.0.2.7,[2001:DB8::1]", "10.0.0.0/8")
	for want, hosts := range map[bool][]string{
		true: {
			"example.com", "EXAMPLE.com", "example.com.", "a.b.example.com", "_srv.example.com", "ｅxample。com",
			"xn--bcher-kva.test", "BÜCHER.test", "192.0.2.7", "::ffff:192.0.2.7", "::ffff:c000:207", "2001:db8:0::1",
		},
		false: {
			"", ".", "com", "notexample.com", "example.com.evil.test", "example.com..", ".example.com", "a..example.com",
			"exаmple.com" /* Cyrillic а */, "evil.test/.example.com", "evil.test\x00.example.com", "bucher.test",
			"a.192.0.2.7", "192.0.2.70", "192.0.2.7.", "3221225991", "0xc0.0.2.7", "::192.0.2.7", "2001:db8::1%eth0",
			"::1%.example.com", "10.0.0.1", strings.Repeat("a.", 130) + "example.com",
		},
	} {
		for _, host := range hosts {
			if policy.allowsHost(host) != want {
				t.Errorf("allowsHost(%q) is not %v", host, want)
			}
			if (Policy{}).allowsHost(host) {
				t.Errorf("the empty policy allows %q", host)
			}
		}
	}
}

func TestAllowsAddr(t *testing.T) {
	policy := policyOf(t, "127.0.0.2", "10.96.0.0/12", "fd00:1::/32")
	for want, addrs := range map[bool]string{
		true: "93.184.216.34 2606:2800::1 64:ff9b::5db8:d822 127.0.0.2 10.96.0.1 fd00:1::1",
		false: "127.0.0.1 0.0.0.0 0.1.2.3 10.0.0.1 172.16.0.1 192.168.0.1 169.254.1.1 100.64.0.1 198.18.0.1 224.0.0.1 " +
			"240.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fc00::1 fec0::1 ff02::1 ::7f00:1 64:ff9b::a00:1 " +
			"64:ff9b:1::1 2002:7f00:1:: 2001::1 2001:db8::1",
	} {
		for addr := range strings.FieldsSeq(addrs) {
			if policy.allowsAddr(netip.MustParseAddr(addr)) != want {
				t.Errorf("allowsAddr(%s) is not %v", addr, want)
			}
		}
	}
}

func TestNewPolicyNamesABadEntry(t *testing.T) {
	for _, host := range []string{"https://a.test", "a.test:443", "*.a.test", "a.test/x", "10.0.0.0/8", "127.1", "a b"} {
		if _, err := NewPolicy([]string{host}, nil); err == nil || !strings.Contains(err.Error(), host) {
			t.Errorf("host %q: %v", host, err)
		}
	}
	for _, cidr := range []string{"10.0.0.1", "10.0.0.0/33", "::ffff:10.0.0.0/104"} {
		if _, err := NewPolicy(nil, []string{cidr}); err == nil || !strings.Contains(err.Error(), cidr) {
			t.Errorf("CIDR %q: %v", cidr, err)
		}
	}
}

func TestAHostIsAllowedExactlyWhenItEndsInTheAllowedLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	labels := func(most int) (name []string) {
		for range 1 + random.IntN(most) {
			name = append(name, []string{"a", "b", "ab", "a-b"}[random.IntN(4)])
		}
		return name
	}
	for range 5000 {
		allowed, asked := labels(2), labels(4)
		want := len(asked) >= len(allowed) && slices.Equal(asked[len(asked)-len(allowed):], allowed)
		policy, host := policyOf(t, strings.Join(allowed, ".")), strings.Join(asked, ".")
		for _, spelling := range []string{host, host + ".", strings.ToUpper(host)} {
			if policy.allowsHost(spelling) != want {
				t.Fatalf("%q under %q: want %v", spelling, allowed, want)
			}
		}
	}
}

func FuzzAllowlist(f *testing.F) {
	for _, host := range []string{"a.example.com", "EXAMPLE.COM.", "ü.example.com", "xexample.com", "[::1]", "0x7f.1"} {
		f.Add(host)
	}
	policy := policyOf(f, "example.com")
	f.Fuzz(func(t *testing.T, host string) {
		name, addr, err := parseHost(host)
		if err == nil && !addr.IsValid() {
			if again, _, err := parseHost(name); err != nil || again != name {
				t.Errorf("%q became %q, and then %q, %v", host, name, again, err)
			}
		}
		if policy.allowsHost(host) && (!strings.HasSuffix("."+name, ".example.com") || strings.ContainsAny(host, "/\\@:%?# \x00")) {
			t.Errorf("allowed %q", host)
		}
	})
}
