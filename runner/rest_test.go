package runner_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	. "github.com/onsi/gomega/gstruct"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
)

const unknownID = "00000000-0000-4000-8000-000000000000"

var (
	anID       = MatchRegexp(`^[0-9a-f-]{36}$`)
	aTimestamp = MatchRegexp(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$`)
)

func (c *cluster) restCaller() caller {
	c.t.Helper()
	admin := c.startRunner().caller
	admin.token = c.token("davit", may("*", "functions"), may("*", "executions"))
	c.Eventually(admin.do).WithArguments("GET", "/functions", "").Should(HaveField("Status", 200))
	return admin
}

func functionBody(name, description, source string) string {
	return fmt.Sprintf(`{"name":%q,"description":%q,"language":"AssemblyScript","source":%q}`, name, description, source)
}

func hasBody(status int, members Keys) OmegaMatcher {
	return And(HaveField("Status", status), WithTransform(reply.object, MatchAllKeys(members)))
}

func hasMember(name string, value any) OmegaMatcher {
	return WithTransform(reply.object, HaveKeyWithValue(name, value))
}

func isRESTError(status int, message string) OmegaMatcher {
	return hasBody(status, Keys{
		"timestamp": aTimestamp, "status": BeEquivalentTo(status), "error": Equal(http.StatusText(status)), "message": ContainSubstring(message),
	})
}

func (r reply) array() []map[string]any {
	var items []map[string]any
	_ = json.Unmarshal([]byte(r.Body), &items)
	return items
}

func TestRESTManagesFunctions(t *testing.T) {
	c := newCluster(t)
	rest := c.restCaller()
	c.Expect(rest.do("GET", "/functions", "")).To(answers(200, "[]"))

	created := rest.do("POST", "/functions", functionBody("add", "Adds", "one"))
	summary := Keys{"id": anID, "name": Equal("add"), "status": Equal("PENDING"), "createdAt": aTimestamp}
	c.Expect(created).To(hasBody(201, summary))
	c.Expect(rest.do("GET", "/functions", "").array()).To(ConsistOf(MatchAllKeys(summary)))
	var stored v1alpha1.Function
	c.Expect(c.client.Get(t.Context(), client.ObjectKey{Name: "add"}, &stored)).To(Succeed())
	c.Expect(stored.Spec).To(And(HaveField("UpdateStrategy", v1alpha1.UpdateRecreate), HaveField("Source", "one")))
	path := "/functions/" + string(stored.UID)

	failed := script(t, "add", echoSource).unbuilt(v1alpha1.FunctionFailed)
	failed.Status.CompileError = "main.ts:1:1: no"
	c.settle(failed)
	c.Expect(rest.do("GET", path, "")).To(hasBody(200, Keys{
		"id": BeEquivalentTo(stored.UID), "name": Equal("add"), "description": Equal("Adds"), "language": Equal("assemblyscript"),
		"source": Equal("one"), "status": Equal("FAILED"), "compileError": Equal("main.ts:1:1: no"), "createdAt": aTimestamp, "updatedAt": aTimestamp,
	}))
	c.Expect(rest.do("POST", path+"/execute", "{}")).To(isRESTError(400, "FAILED); read its compileError with GET, and PUT a corrected source"))

	// No manager runs here, so each status below is what a read sees right after the write.
	pending := And(hasMember("status", "PENDING"), hasMember("compileError", BeNil()))
	c.Expect(rest.do("PUT", path, functionBody("add", "Adds", "two"))).To(And(HaveField("Status", 200), pending))
	c.Expect(rest.do("PUT", path, functionBody("add", "Sums", "two"))).To(pending)
	c.settle(script(t, "add", echoSource))
	c.Expect(rest.do("PUT", path, functionBody("Sum ✓", "Sums", "two"))).To(And(hasMember("status", "READY"), hasMember("name", "Sum ✓")))
	c.Expect(rest.do("PUT", path, functionBody("Sum ✓", "Totals", "two"))).To(hasMember("status", "READY"))
	c.Expect(rest.do("GET", path, "")).To(And(hasMember("status", "READY"), hasMember("description", "Totals")))
	c.Expect(rest.do("PUT", path, functionBody("Sum ✓", "Totals", "three"))).To(pending)

	c.Expect(rest.do("POST", "/functions", functionBody("Sum ✓", "", "x"))).To(isRESTError(409, "already exists"))
	c.Expect(rest.do("POST", "/functions", functionBody("add", "", "x")).Status).To(Equal(201), "the rename freed the name")
	c.Expect(rest.do("PUT", path, functionBody("add", "", "x"))).To(isRESTError(409, "already exists"))
	for _, name := range []string{"ADD", "加", "../x", strings.Repeat("é", 255), strings.Repeat("a", 253)} {
		c.Expect(rest.do("POST", "/functions", functionBody(name, "", "x"))).To(And(HaveField("Status", 201), hasMember("name", name)))
	}

	c.Expect(rest.do("DELETE", path, "")).To(answers(204, ""))
	c.Expect(rest.do("GET", path, "")).To(isRESTError(404, "Function not found"))
}

func TestRESTRunsAndListsExecutions(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "check", `export default (arg) => { if (arg.fail) throw new Error("boom"); return { got: arg } }`))
	rest := c.restCaller()
	id := rest.do("GET", "/functions", "").array()[0]["id"].(string)
	path := "/functions/" + id
	c.Expect(rest.do("GET", path+"/executions", "")).To(answers(200, "[]"))

	input := map[string]any{"a": nil}
	outcome := Keys{
		"id": anID, "functionId": Equal(id), "status": Equal("COMPLETED"),
		"output": Equal(map[string]any{"got": input}), "errorMessage": BeNil(), "createdAt": aTimestamp,
	}
	first := rest.do("POST", path+"/execute", `{"input":{"a":null}}`)
	c.Expect(first).To(hasBody(200, outcome))
	firstPath := "/executions/" + first.object()["id"].(string)
	outcome["input"], outcome["startedAt"], outcome["completedAt"] = Equal(input), aTimestamp, aTimestamp
	c.Expect(rest.do("GET", firstPath, "")).To(hasBody(200, outcome))

	c.Expect(rest.do("POST", path+"/execute", `{"input":{"fail":true}}`)).To(And(HaveField("Status", 200),
		hasMember("status", "FAILED"), hasMember("errorMessage", ContainSubstring("boom")), hasMember("output", BeNil())))
	for _, empty := range []string{"", "{}", `{"input":null}`} {
		c.Expect(rest.do("POST", path+"/execute", empty)).To(answers(200, ContainSubstring(`"output":{"got":{}}`)))
	}
	for _, wrong := range []string{`[]`, `1`, `"x"`} {
		c.Expect(rest.do("POST", path+"/execute", `{"input":`+wrong+`}`)).To(isRESTError(400, "Input must be a JSON object"))
	}

	applied := c.submit("check", "{}")
	c.outcome(applied)
	c.Expect(rest.do("GET", "/executions/"+string(applied.UID), "")).To(hasMember("status", "COMPLETED"))
	history := rest.do("GET", path+"/executions", "").array()
	c.Expect(history).To(HaveLen(6))
	c.Expect(history[0]).To(MatchAllKeys(Keys{
		"id": BeEquivalentTo(applied.UID), "status": Equal("COMPLETED"), "startedAt": aTimestamp, "completedAt": aTimestamp,
	}))
	c.Expect(history[5]["id"]).To(Equal(first.object()["id"]))

	c.Expect(rest.do("DELETE", path, "").Status).To(Equal(204))
	c.Expect(rest.do("GET", firstPath, "")).To(isRESTError(404, "Execution not found"))
}

func TestRESTNamesSizeLimitsBriefly(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "one", `export default () => 1`))
	rest := c.restCaller()
	execute := "/functions/" + rest.do("GET", "/functions", "").array()[0]["id"].(string) + "/execute"
	for _, test := range []struct {
		path, body, unit string
		most             int
		message          string
	}{
		{execute, `{"input": {"a": "%s"}}`, "x", 256<<10 - len(`{"a":""}`), "at most 256 KiB"},
		{"/functions", functionBody("a", "", "%s"), "é", 256 << 10, "at most 512 KiB"},
		{"/functions", functionBody("b", "%s", "x"), "é", 16384, "up to 16384 characters"},
	} {
		post := func(count int) reply {
			return rest.do("POST", test.path, fmt.Sprintf(test.body, strings.Repeat(test.unit, count)))
		}
		// The second size is also past what the API server reads.
		for _, count := range []int{test.most + 1, 4 << 20} {
			refused := post(count)
			c.Expect(len(refused.Body)).To(BeNumerically("<", 300), test.message)
			c.Expect(refused).To(isRESTError(400, test.message))
		}
		c.Expect(post(test.most).Status).To(BeElementOf(200, 201), test.message)
	}
}

func TestRESTErrors(t *testing.T) {
	c := newCluster(t)
	rest := c.restCaller()
	path := "/functions/" + rest.do("POST", "/functions", functionBody("add", "", "x")).object()["id"].(string)
	for _, test := range []struct {
		method, path, body string
		status             int
		message            string
	}{
		{"POST", "/functions", "{", 400, "Malformed JSON"},
		{"POST", "/functions", `{"name":1}`, 400, "name has a number where a string belongs"},
		{"POST", "/functions", functionBody(" ", "", "x"), 400, "name is required"},
		{"POST", "/functions", functionBody(strings.Repeat("a", 256), "", "x"), 400, "255"},
		{"POST", "/functions", functionBody("a", "", ""), 400, "source is required"},
		{"POST", "/functions", `{"name":"a","language":"cobol","source":"x"}`, 415, "Unsupported language: cobol"},
		{"PUT", path, `{"name":"a","language":"cobol","source":"x"}`, 415, "Unsupported language"},
		{"POST", path + "/execute", "{}", 400, "PENDING); wait until it is READY"},
		{"GET", "/functions/add", "", 400, "UUID"},
		{"GET", "/executions/1", "", 400, "UUID"},
		{"PUT", "/functions/" + unknownID, functionBody("a", "", "x"), 404, unknownID},
		{"DELETE", "/functions/" + unknownID, "", 404, unknownID},
		{"POST", "/functions/" + unknownID + "/execute", "{}", 404, unknownID},
		{"GET", "/functions/" + unknownID + "/executions", "", 404, unknownID},
		{"GET", "/executions/" + unknownID, "", 404, unknownID},
		{"GET", "/executions", "", 404, "no such route"},
		{"PATCH", path, "", 405, "DELETE, GET, PUT"},
	} {
		c.Expect(rest.do(test.method, test.path, test.body)).To(isRESTError(test.status, test.message), "%s %s", test.method, test.path)
	}

	viewer := caller{t: t, url: rest.url}
	c.Expect(viewer.do("GET", path, "")).To(isRESTError(401, "token"))
	viewer.token = c.token("davit", may("get", "functions"))
	c.Eventually(viewer.do).WithArguments("GET", path, "").Should(HaveField("Status", 200))
	for route, right := range map[[2]string]string{
		{"GET", "/functions"}: "list functions", {"POST", "/functions"}: "create functions",
		{"PUT", path}: "update functions", {"DELETE", path}: "delete functions",
		{"POST", path + "/execute"}: "create executions", {"GET", path + "/executions"}: "list executions",
		{"GET", "/executions/" + unknownID}: "get executions",
	} {
		c.Expect(viewer.do(route[0], route[1], "")).To(isRESTError(403, "may not "+right))
	}
}
