apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: slug
spec:
  description: Turns a post's title into its path
  language: typescript
  source: |
    export default function ({ title }: { title: string }): { slug: string } {
      const words = title.toLowerCase().match(/[a-z0-9]+/g) ?? [];
      return { slug: words.join("-") };
    }
