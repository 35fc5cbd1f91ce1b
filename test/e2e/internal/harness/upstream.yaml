# A mock API. It runs in the cluster, so that runners reach it wherever the suite runs,
# and on the builder image, which is there already and has Node.
apiVersion: v1
kind: Pod
metadata:
  name: upstream
  labels: {app: upstream}
spec:
  automountServiceAccountToken: false
  terminationGracePeriodSeconds: 1
  containers:
  - name: server
    image: $IMAGE
    command:
    - node
    - --eval
    - |
      require("node:http").createServer(async (request, response) => {
        const { method, url, headers } = request;
        const body = await require("node:stream/consumers").text(request);
        if (url !== "/ready") console.log(JSON.stringify({ method, url, headers, body }));
        response.setHeader("content-type", "application/json");
        response.end(JSON.stringify({ method, url, body }));
      }).listen(8080);
    resources:
      requests: {cpu: 10m} # A LimitRange would otherwise reserve its maximum.
    readinessProbe:
      httpGet: {path: /ready, port: 8080}
      periodSeconds: 1
      timeoutSeconds: 10
    securityContext:
      runAsNonRoot: true
      allowPrivilegeEscalation: false
      capabilities: {drop: [ALL]}
      seccompProfile: {type: RuntimeDefault}
---
apiVersion: v1
kind: Service
metadata:
  name: upstream
spec:
  selector: {app: upstream}
  ports: [{port: 80, targetPort: 8080}]
