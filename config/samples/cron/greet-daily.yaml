# Runs the Function of ../greet.yaml each weekday morning.
apiVersion: davit.dev/v1alpha1
kind: CronExecution
metadata:
  name: greet-daily
spec:
  schedule: "0 9 * * mon-fri"
  timeZone: Europe/London
  concurrencyPolicy: Forbid
  template:
    functionRef:
      name: greet
    input:
      name: Ada
