apiVersion: v1
items:
- apiVersion: v1
  data:
    failure.json: '[{"file":"main.js","line":1,"column":30,"message":"Unexpected \";\""}]'
    format: "1"
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:31:59Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: broken
    name: broken-ed4020ef66
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: broken
      uid: eab2979d-0341-4d8c-9a36-8042bef55a2c
    uid: 714b44d8-09c1-4fed-92c7-d18c9990dae9
- apiVersion: v1
  binaryData:
    content.gz: H4sIAAAAAAAA/2SQQYvbMBCF7/oVg042TJOW0otFCmM3LIGGbVnKHkoJWltNldiSkeS0xvi/F8kh3e3eRvPefPM0jbzo8Obk1+8Y76Q2q5PnbOIX5by2hhfvkXs7uFp5XnznyV202pw53uz4vP0j9vtem6PnBReiIqpwR7THR6JHrIlqtCWRLXFLtBVCVNXWfYqWe1REX/E+VlHDO6I73BPtRUXVusRvUd4R7RZMmq+o+nBVohMfiB6WVQnxr0qwGxFTriSkKgqRFZZEn8cKzyXRuRR8ZtnhkH6463rrQg6bjzDBRTq49rd/Yl81gq3X8DToNmhTdKr+JY2ufaFM01ttAns28hY28IKa8dcDPF816qcc2iBYRA9euSJdvTv5RIuPw9UDG5B+NDVkE+gG5iUnA6it8bZVq9YeM95ae9bmCEPPEXSTCwbgVBicgUz+ljrcEma8d7qTbuQIEwyu/SKd7HwBCx7hyTZjAdMMc56v4kOweQmqTHAj++86sHkRV7Dr2ldHnNnfAAAA///JySrtlQIAAA==
  data:
    abi: mechanics
    digest: sha256:d1f1adfb90d4c466c1f365d56f2b9f88afc376752b7051344a996243099b56c2
    format: "1"
    size: "661"
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:31:59Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: contact
    name: contact-150080b02a
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: contact
      uid: 22e5b6c3-deb9-4cc5-8773-da5eb5c373b4
    uid: 6c2ec924-5c3f-4565-8ab0-f58b57d9b7ef
- apiVersion: v1
  data:
    abi: wasi
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    format: "1"
    manifest: sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
    size: "165"
    sourceManifest: sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:32:12Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: echo
    name: echo-3fe711850a
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: echo
      uid: aabdbb09-1a06-4d14-a19f-6b261b4205c6
    uid: e1e43ef7-88b8-45ee-8229-f7fa7b8167ad
- apiVersion: v1
  data:
    abi: wasi
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    format: "1"
    manifest: sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
    size: "165"
    sourceManifest: sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:32:17Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: echo
    name: echo-761611591e
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: echo
      uid: aabdbb09-1a06-4d14-a19f-6b261b4205c6
    uid: 0c249b01-a67b-4fc3-8269-16319dafc79a
- apiVersion: v1
  binaryData:
    content.gz: H4sIAAAAAAAA/3SKMQvCMBQGv/da26IOBcGhk5s4urg/8H+kgaSYIbYkweAUf7rUXW64Gw46egJAex7rUkqhMgJ852PW0an41Et8zEktwb6czdd2MipYbYA/QzcZlYNLFqiYaFMRqD1w462fw5vRqJh0SODthc4QSH9jSC2f0+oVkrrHIPTLrqdh9w0AAP//Xkx6IqUAAAA=
  data:
    abi: wasi
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    format: "1"
    size: "165"
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:31:59Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: exact
    name: exact-e74e23179d
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: exact
      uid: b03d42fa-ed5e-4640-a2ac-24cafb614b82
    uid: f4176b4d-3e80-4518-b954-6e2c53729f34
- apiVersion: v1
  binaryData:
    content.gz: H4sIAAAAAAAA/9y8C3xcR3U4fGbuvfvQrKxrR0kcK4/ZB0QQO5ZW0kqKSazjYMfOywH6CP1CHT1t78oPyWs5gWBtIQSXXwgmDZCPz+UzFJq0dRpDQ0lbA87bzsMR5RHHNsWhgc+FtHWhKWlr8Pc7Z+buvbuSY5v2938hvHfuzJkzZ2bOnNecG+jftE4AgLhK3SomxeStcpJ+xSRQCW51JukXTEFM3gpi8lZ3kiv5ISapZSvIi6QzvH7C6x/YMF6GhNs/uro/Mbph9aq160c2gONgn3SFEALiEANwvLgECQAuOI6QElwRSwIIEA3SE8KNxcEBV3ggwQNwYvTremKjcBzPESBi94oLJwWC+p/zM3WVLQLuPMw1rx2WKn5TwusfHd0wCFfF1/SvHxodHocrvVWr1g9vAddbtWrj2vXQE1+1avN6KnUnV60a3DA6OjxYhl61atV4ubx21UD/pmFnXmzd8LoN47dLSIiuZEIACiX7MCU/Jxr+7h7RdyloWOr2NalsQgM2lzLQKl10xpa5fRr82VkXRTHnKjUoxKQWDMkdELDSgA9InOUDUGdBnUWkcwRZxskmlnKlFlq2+LO9rINimXbQWTbm9mnhz1ZKqW8LISc14GsnT550Vrp9eDRBg3xE4iU8iMjKlW6f7MOKn5ZOn5a+X0rLrLPU7csKFGWsJIo5mZJKS4RrG7mHyMoSVhIrsKFczEmlskS836SyoAH9ot+SkVoUZEpLDQXpZ5M0h0Ta0VKLbGK8IF0ttVOQCU1VjpkPVwstCzKRFVq2SsA7xtAtFnNCS2wuZgSChhMKtFCfE0JMZlswUcq1ZFvwtcOw3O3DyhGJu49IFCh4ai1LoNsBWp9lbh9BF3MtKJqU7NNiqYal442QbSEKgRe2VfooJtIy20LEAxFbrb2mCmpaXQ3I6+5nllrMTSoYAtRzQjgBfbLPUkgomKJaTLXTqAHKyChtW8fSjqWNZlCtzbjaKWZoCwICphalISUUoUDpuxlggmmpTzQALYhT1EK79GK7BLRraFL16/g+AnLffKXRTogXU0SWcyVT5RJVk8TlmniquFCArVV/5wmPlqq5fqkQsPmE4oLfnHGq+F3zSGjQfBJEMSOqta4Gf47hY8xc49LjCPDuE79ZIJ8erTJBy5uyVbTbFl/JV2lhFpoYVPizanqnsi3oRzbMqW4YPRLh5oI/B0XuAj8X0Mc7N6kFTj0OvsdEhctWnY9bDOcYECqiYAxUYj61MIIOWqt0fUWQqYCBhV8wXGC617CZG7JZHUOJiYwb4SVIS0aCxx8nYvG1x4GOppjIeBGoSYYiYO1pt5T2aAe0dz1DmJ6W3emNF9v1MyGClEPyRRQZjYpgZbGz3J2szgnBj3u4/QnQ0o8zqM/HmhZ6+rYZlmiVbtochyqHmGHOjimqW+BoqDKFdnBqka+Jg1kI1J+NIyR/a1nmlKKqykLoo2vOLVSpRiuoAMF3amrdmrdEzRtxq0bhu8QZifAEsXgGs6ZmVUOcuuY8oZ4Jp8/CQt18prJBA54gDXSd24c7kziVwk68zLRrYPrMZFkoaDBq6wwlfFXuIP+7tiXjRCRQRmihHa6UCKzFWD/RqeGSpFYU5bTL6khqZzm9ZqR2SxmnRqw2Ke0uZcUgyqRkI1KT2IGFrTB6DLRbNPI2ABLqD36NSRH7RQRfIA0ix/VGtw/3Pga4/XHA7wJ6warW9Qi20HC0Hw8k/4tWl6bOiKgIhwGdpIzAXxoBiykWF01KC/xPWMZH1kKlCMZDUFWZp8FvtF2aVL0c9BPBQXZnZNHwTAQawKhRJkCo28win43GYkSpDEmgjIPCvyS6+lqiLBdDOkSVDtKk5jiwKvsMbe9iIEPlencShRalPkBYbmYOCo8fljwsbj9mCg6ZdOevYMtOlqm9yAcaIS0cEsm+aXPLWhSjELcSHcW0IDFG56fICt+McN8xuRh2LfHv8lvpPQfqE45wJmWf+cs6sxwQ0lEocg5CzvXfno3nYlmXzNWlaZGN0ZreMZZm6rJx0qKQi1m+yUh0xrhKS7xjTItxJjdHoqG56F9EaMyuEAamyQ4R4GVmMcjJKOcJtkrwJc3TzmMmGt5kfDt23cDZZBqy8VxSQy6uRS4RtOZiKHOO4gnHMsEMCbfg1mxiqRZmFGOQ/0hgMzFNhGCMyFsvy6RZc7WUEzwR/20KG5pUNp6NE3fyI4GQcxSC+jzZhxqysWVm6ERGVM3/+wRezKOJXExp8C/MxtMi4E95AzGWpyW5Na0SSJxWFO5VeC5eyL2IWfGLh6FIFOkxlXY0G99SQzaxFKV2WoJFY1ubTAeytiMmOE1K3XzmFnbkoL/5AWV589yvIwT9FB8IEt5mAUjsXKMFzr9mTJH7ogVmlkXFS2JeShibguX1YVhm5NJ4Cx3zEld+nyt/SZWBOTUj6aqGjoiFoj4sjaF/tto9ZhRF1ZsQGGgwK+bCWrfmLVHzltKAJ0+ePAmBWk3i04DvsBKOTUpM3NCCssxizc3IEEO2hfY/ZVwu9mVqhqbacGj21sK3qBEg1F87In7WO2r0g9WWoS/joL/SncQHt3388zIt8Rf3PfzwbWkXX7z7C/fE0h4RUkS/lI6TdNTxG8jCJ/4GAzlaxMYt+OWff/9fbh9NS+1q9p2nN7k6xqdihqaY9qgpNUMTcZ0fCF2yJsQW7WJ8S1HHMLWlqD2cs6VY9LSDX37x5a+IoqJDRwS7pbTLBLsRgr9+5NlP3TFaxNlb8OHvffsbkggWJAGtUNdO0Yg/La4zvRYAGMyjRVSRaUZUgdQSmyY2WeIztP+NE5vsWPzqT2wifRQw8DvO1rkjaRUovOFfwzNslYmVRmgdfwbwKwIXhPaKBXCLWl4BVQ/xadd4iO50D5E9F9mXvQBFaZYjhAAFoTlxar86akFpUUw7vM4Oi/aFAjIuVsQKd5LFh6ddrPjmTZq3N5wxrOx2lpHWLmpnxZjpJ23Lo84y9jzdYrqq1DzaHHSKipkCZaDoWmgM66JXfZzIgSimXQ3s0ArtEn2C6HMC+rRzBYAl0wnI1A7GJnCvGNcOLh7DihjHRHl8kQA7Awcrx+0M3D56e9RZoQVNxeWpiIVCZrzayWgHT8bHsKGMlYpLrH4yPjaeqeKfWzaD2le/TGOnJiLDawfnTOBxMT7OsRWzOJbfY4pZl3scZbJjE/WUV+dyBchwJYnqGolc9SCme2Ifk8Kd5LNHwnDMKNydCbzbxtu0g3eQAEqtCFruCVsqkpbWQXfCw0uMK6Md7ZjSypaMs7qUcTFeSkvtaPLPJ9DfpEicrdASz18RDrcjQMpqmYWNm3HdPu1qjxSv9tw+cqJJ77AfIcn8c8j8K2ZEq7x1GRtDHhmB5IIzhG1zcat2toyRzrfOqQFg82SrllvGChKUUuoJR3gm9GiI2i9CouqW57lqE7pFI7ruGCtmXAKUKJj3tetfQEMShORmx5yw+h7k0DsomcvQLREOHjEWHfH7An1jb2nBeGOEx6niVZptcmYk3jMZ2bN/CMh1zfCyeE3Q9JNqE7olG+OzGytrNpYYLNhYubqUcWhjPebBYGMlbaxXs7H/GaAH7dGWSd6yVnkrbQdCqEe1Q8eOdWkdMNXdGuyX0F553HgZHm9wYJJoSfWu+jkZH1qEjvXRBNHxgoMXBcuHKTIYU6S5zinixjF0Syrj+JeyvclsvZLZ+lcnT54UhsMFtmhndalcRFHytKPoH3IQZWeKnRu/jG7pmnIRT550ilip3DGG/gSdRQ6XyGtb2OkhoWELoAwtfjnwS0jYWiLM2v3cMVtOetUyzHVB2+tOdV2ZHYiNXOY1bBqrbrus7u0dY9op0Qat5INCx1GOjVf50SlyJMAtobCr6/jzyLJwcevYdK61m/FBPjlaqH4hJgNPwqwiqbSl1jcYq5rxFYFziCDjDiUyYXz/zoC9RRD3s0EmY4CrZ92It3bqPzLt6ADNmkPeXKPrNTbGmuJNiWRDo0qpJv6znhUVazV1Y8N0te6y1x2q4RQxnVU97PUY2UB840sVsVUiOMCXqYSqOnSt0jWPhHmkzMM3j2bzmGseF5qHJnLriE1MJxZ8GbVIMrKOeB9TozX2E5t7LGR4Hj5bYa6ZSKpqPvkyFasfPT7DUvky5UWnmSCqq6utq0H7IrstoEXg5mYkHQwaNvR2m9hoqRlTnmLGrNzM+nChdqWn67z+szbv/FS9IxUZNag7J4jpg5oSZx9uMWZgxkE5wVtT78Ocg23UCxNsChkHJtxf6fYFCtiE6SLC2oT1VrSkhVmajKuFf1lGatfGDMyJl9b/JY9HmRhTIlhU9ZvG8z1Lo9iNlCMR+HSA9T7HWLFn4SmSYV/KeCxDgzg3xyBN5N1M0Jq6Jh6LU4s0tDQpYy5ea6BI/pEegkyMph3j2piJY8eqUcRi2iHhKYpp10Rt0tZDJLePBGYknuqNFlGUOdoZK8gUAhvQjvaW2xGdYMQ4jRjn2jiNGKMhykUd1/EQYRxFmS+mXB0vpsnqcfuqkCbYys1Cu9zsEJVOIHmMcrRL4WoIeDccLHqFRoiCSwMdU/cIFufmVirNFgwpRIHxMS0xPjbuoVBL3T5a0Lc5oOXbHHgXs2yCwCU9jFmQoa6NQilafCcDKEpph6gxFjtoyY6FYUO3xGFSaXBIe+2BoP4f+eYXh5jCpmroILxA9Gd0dCwTmQh2Ch3bUZ190GF69P4c7K2J3v/agQUT07ChBOu2cXm6MCtX9aJx+KSQ5O/hJF/unOGBRcl3BBnH8K80N71APoZj3OxFQgayQEv17zL0Pk9/yaFFMeNqMNbo1GL8UAzjdp1EcGTMkFYxkE9HunwBQNqzkVztYSWwq5c1Cm7ExWPpWNh+VIzhXmE9AbxkDGNlHSNHyTOdZLWTE3Y6LsbwKHfysGkMU2Udwxh5ZuNpx/Zzgn7aw/gYziGQFDtvsfL4eBUZe0QV449qh4cVporOQcME+Zbj1mWsPOqwQ2hYjVheKQL3FgkIDkFKGg9QaFnyLwtE5tVnrbyCg+6/JcBxiA+4YDOffY6JNEcPrcFLVWTwCmvwkt4QeAm9Z6Q19vmMkmenOCBf584dkFXrVBpB5OKkFuWxDHmboMUaduACX8Az5qQJLUSAMsJ2zsgq6sPSmJCEeg3RHmJB8uIOcBRZavHQbwRdflV1Lqv2vgke70wZy41t26pp/RFrdpPVjX4p43FAwBjYXloo4sgvpqI97nXMBZPS8gHcOKYFbXjzCk5hEWxpawcTVGk9/cDzMXKkaoGjrN6f7OSLSH+eeq/NVOEYe1NtVomZB7Gt0NBiY8DsJY2pgLavuOhYw9o0GQL8eeoVKeQkVpQvcWfSl7h7H/gSj77EvwmqOETF4/y7fTHVHqBihSGOL/JltiEDnL0jVVaFxVRYbAyLs8JiU1j0w+LssDgnLJ4TFpvD4rlh8byweH61iNsbaQL0M0U/x+ln+yyqo58p+jlOP9ubqI5+pujnOJdoap4JHQTXLVoEFyLojKFTvQbZWXXL+bal9rJFLaPNM5kfGcfehvilGwJP19d8M0jMlSIZyF6P0yr9DEvN61pYw0v19zHpTjpbz1TgCpTLtcDcteNuHx7fD3j8WcDXpeFRkqtLw/yT3c8BWw0IGkosKy6ZIAPSbUkTogZr9eLOj8fIEwZ8FcyzYSXH1wC3H4CV6BQ14LH4yiKfjspDP3QN1N47r1yJMYar3PfTI85KTBBk5fGXFq4sKpUh+a/dIqsAjo44ZM5IvgcjxK4tbEzbodanTQ6SW+K+Re3hq7AeZRn3PAfFLglcsTFSsUTfdWe3A/ZS8FXGyTGyAANEO7RKezH/Kg2leKLVDha8BtQzxljQ1lYkCc5BcXMBfImG1SWUmzklZ+bZangoHeObTTmNuNgDeFKM0ZBHD1Spiy1JbEvHeEbCBJskAcYM0EIBhgbIyIfS8WwL8eBaJB2Hi3X89gdKRpavR1FMkWjflUmkYyiY0WM6frPbp+M6VknHdUzHthoNWzYc7fTp+BJ4N0MkCCK8ZqViSZGNN8McPS0fSse02JWOs/siSmNsP7J2L3GnIo1N/yqZ2NYPPsBZdi8Fs9GxJfDuRl7YNRgf25VO6PgS8UG+8qjH8eFpfXViW8YiIJXqssxfQIsUaETtqJ94oiG48p/Rygwvmkh+nptO1Ce/aaET/uWkUoy1R3OvOlXCd7yIN+RHPaNldWlPHFhqjpRT6Iyiu255kD9g0ne86AvNWYyrdNKmjdU4zTZpTCfNXb4s+w2ZBjOcg04ZnXWZOKZG/YaMG80la5WJtAreVBhBiGmXnZuYViQVVTWKkG2hF8ikTLpQyvhTKTOSIkXumSrPDGMBGnTKP1cnxzig5zGTJ7SnDftgir0wRU8VRlZo9RtYhNKD5GVDmAyR0KCTNRljrgF1TZtbCxqvZjclgiQn3phmzoDiHKZoPga76WHGR83lqJ8x16N+wCmOdmnNMk59rsQMDDITwmZG1xyNeYRev0Msx9tv1g7s2rEJwdydmjH/6v89i1TR6MjVaEM4JsevnT7NIRyO6ZFEmkQg7pQcHIucEUcL31NhjhDHhXDrWG2KG6inbQDlrPJvcC6q2gQx9P2GMP/tFJldGOa7udg2rUNiege3yi823cGveWu2665Bfc4T6s0TOetiXBD6ZC77kC7u3g+tAAVg7gV7T+7wC3MX+I7mV47/8olCEWbgMCs4fQGFyUgW2HK3L+S1pB/PSMxcoyXqG8c4R/Qae6YjeZ4s5ZKnSgbVEn1/ftDm1902OrXplZELvbSXZVOEry5x13PmamYsk1iqPUxcNx6mRLJTmwhcRlcnMKG9Uia+wqgkHUdZ0on1mYbRjFtKK4R0TCd0w2i6geVVwwqjLIs0mk6wfRXTiaLVppI0F7UoavG05Jc4x0e01PEiuWjR9DWZDnJJUzi1n/RCrG5lWOaSB8XPZJhi6dskSU6ykKHoQZG74JRMEbh0JjoYN/mXvM3B/kgNfiwdyZCcavJjp0zE/NDZJ2I60XQ1Zo8wkS4VBOBqOMZPVOfIVw/SX2BPu0+S9TuRXLtTKt7AaE1ggz3iKttSTeibcbWCLoAQdrEXoaGI8BeeRkAgTBMJbghiD/r0lb1PnH3E1Nww8A0NGnCFU0n8kMDzqndX05LxONtO1eTmsdtcDesazWLsnA8LONv80YAmS8zPAN8eSU4wG26HDOON5K7v3gfU4d8AW4PcGyMUfxJZmum5C6GHi5WE3zJvMaBfJv+3hGIiJ/GRBtxNGh8fDQq7G3IefqcBp/jtYFCYasjF8VWFRxW9HQsKR1Uu6SdzDX4yV3/BEBG+gF59+m0uhZXKXvAbco3+4mwL7nyM0xZ3Pga5udXrgPrVfNERsbNkA9lXk6i7tBHIkl8ogAx0DgZUxDjuFMs0YLKE7g3jVLVgRSPMQ/I1K31FbLihEebZC7HKgmWEAh/cC6bwJ0Hh4aDwg6BQOWoLJ3/pLGskux4Fe4eKkzdk0RLCJry5H0LBEbAFyzJkiF+2bJxDxaJElAucRKG9lrQTdvY0KGxbRhxz7Zg7qeVCIVGP4xtBNmyYByFt6EmUjH9kAshCA4cHOXbsYRuZ/uykefgYlPCCG9xJ7WF3ydMevgQlTc9XuKFFGZfOXoLGljW65AC56JY1FNNuEHaWSlVFhaPd0erdEoLawPEY+3lS5EskExM4foijAkets80fH5nPjjwt/AuzyQyYvEOhwX70I4KMQ1GTcWjvX9QAJ0UGnzlVByNnbrcZ7G+lCafyAF7GCQZw0HmzARwzgAbVC1kH4VpyyLKO2+f78zh44fvzaiqy4qEl+8TWJa9C5QHzAZQ65ooEcXduBvMmZ82bIO8oNWM4vjZ1mkiP1UgWPxP3m1nVO33a1fHl9haETOpE1O+QpkuCZFAimG/C77CJYNFrnCr0zGqDY+EsYG0cPGJMBQLfEDQzIhEeZ4OgNWKLXRslVhbkhVpqx+8MFMxcLfy24KVZC5yaFVoU1uaca3pq29M13s2FdUssZ1xiA2u7sCekXf9c/3L+ugWPvgS48yDgPwDONnkDrdJNB1nkplOzdv22YFCfP1mJmDySjZ6O2tsovvjgeJuufi6CxxujhgqJnO3GUMnNKEfv9kw6pX8KI8FmkVpsp7ehzoghQyOKxTGxpr1r8oyHypST2CMb3DP3h15gk6QimVfG381yIaE9/zyURXTWkSeeDVaPqZZvohird0GnmJcxqmnLYmGc4rxMHEHHEa5vyYCOZ/gEAVnAV+q4htIJVTWLAmJJrKeECq4xjfPg8VT987Q0LOxNJyVyP++Zk+PVJjY+ECY2hgBucQGwS2sGdzFR1mKck1kSJgnRwdiNwf0s6UJh7m5iWuDxRZoAY6WMM4GLx/y4f74x5KufTWkj2oLeMQ3cCWPaKZVtF2XvfukRXB9r8N9qLdTp3PhMTCRPa7JON5TDr0/sV4wS9z4VfPUm6r72sCZzVX7bK0NvZjxHzxBP6jR4Kk/XfYVnv5ASJIqDWIXf7tXGvupuW72Zvv6rH2nnqUeC6SPV956q7w3+xRnyy7UbXQWXvy9I0784QtpDSDt1XmkiNHjZpXbDr16TTp9OcnZ9tZHcuJIfxysDY4Xeq25d0sTp/CxnFTjkkiaNk217x9nJfgxK6QayYPAQXK/p/caxRprVM9SgJf4HV78SVLtFru2lyjaqw6u44rJljYCLubiQipVnAHc/A3i5vfJp0B7GyuNpTycwVswkMBE5Rw5/2ZN2dIzOITnSpUxiwj9f6TjVx+2UzKnhKE81mzTCT27AT8qLZMKEzp2yIbtTBKJ2Nxj/s20GA6ItiI+cKmNZC/8tJmsZ/LeFnPimch1TOKs2RnS6YM/UIqOephbN9I1hIOUToVt5WhJymLTB8TC24vj5aA3HBkwopzpupD5VX+8vTFeVumM0s1ONctqOQMrbqeY1RNDNPcUwF85QD2R5VLEYa8gJrCErdKrSrhoPEOaec/cTkVObMEhTdevlnI0UtXGko1W8To30uzj8Zs4xFpVjtrdeqlg825+cGU+iDs/c0+DZe4Z4LjwNnuOnwFM/L12Hxx7CmsPnzbwlO5+aYUs4//MdXjjgOQEqztU15pV2snNbJcwGVpj+DOiJRv8KKjbXtLpB+NzxF1FxbmC42fYENvjzCemFZpbajJvLtmDlEFQN4Va88xAYe69CBRvoqIIIArn7kInqMIioB3EI5L5DJl7OIE4dyCmkj2l38cTLHKuUExyIY1lhiZla5KfTEMpMsAunwZ9Lc5tv/kMQ1V2VgZlp5Eqb/XC0XmKeA9EUAJ+sJvUtR8hJP5mb5SdzTX4y5yP4zbnZfjI3x0/mzuG35tMbz+hj/L/vA+u98F/7wnrvjFhNSl/u3DfP7+K5JP775pL4r00l8SYzOc9P5s6fvs0+4PYrcftV+HFhlPkO12jKU98k6OgH+0ydwONXhd6ZW3PGUpnAqgwhTu8ViapzpYU/N/rfcAjUaPU7HV+EfqNVfKdS5FXB51ZN77qT42JlL9Q4jG+OLjhoUfA35ZdTH/QUpmx+WmD4SNxvWcFm7Uk/bwHsrUAVOBVcglnbZOdem/FzfC/Qi78gxBJIAfNfggkUrB/aFzaKr2dIaVafLHxOAN6dUOIdgPcn1FskAFwMAFthFNbCACyEcSjDQijDKGyCEbgcyrAJ8HnT42BCLaQerQCAMAqjsAEGoR/KsBY2wHrQUIYNsAE0jEI/jMNqGAa8O6nEfMD7kypLfS8EgBWwHiagn8ccYuhhWA+roQxrAPcY+H1JlSb4eTXUEdZx6IfbA8peSzJlbyTVpQStZ5jLWijDIKyDTdU+DaZPg7qM+uQsRUMwDLeBhg2wGcr8HAHNo603M9mlmLJHlWqhfs3TxrL4TyjGvy2lFhDcW2vgNkHZrtjg9NnsSXHPfTP2DKEHYDOMwAgMw3h1zJQSFwJua1RN1DMBAGUYh81E945GbnuwUc2mtgYAGOHV30Ste0zrvkjP9bCZdxePmLZjjSpJbfTvA4AnTO22WWHt/wW4Y5YZZZZS5j9+RbXvA9xj6vdFoK8APGJqj0Vq5wOeMLXbmsLaDwLuaDKYI7WE19Tui9RmAI+Y2mNNIRUZqq/4alKA+V+DfQ7Z5zHHPP1LzXPnXQayb0kTPyufvt80vPK6x89nP7uIn6+q35CMYGL5+YzgS985xgjGb5ybJATv93/+O4Tg6S9u/bgDWJmt9om2trb2tnxbR1tnW1dboa27raett72tvb09397R3tne1V5o727vae/Nt+Xb8/l8R74z35Uv5LvzPfnejraO9o58R0dHZ0dXR6Gju6Ono7ezrbO9M9/Z0dnZ2dVZ6Ozu7Ons7Wrrau/Kd3V0dXZ1dRW6urt6unoLbYX2Qr7QUegsdBUKhe5CT6G3u627vTvf3dHd2d3VXeju7u7p7u1p62nvyfd09HT2dPUUerp7enp6e9t623vzvR29nb1dvYXe7t6e3l7AqXPUMXfjLT/5wIH81k/Me+bqp3d/7dM/+nPP8S59+s++9s3uF6ce/dY/3/urt/xo3j0rL/hp/qc3/fCLi5v3vL6t8as3/d8Tn04fXv438x7/+vFHzo3v/8CBz+x93+zRKz6tzvnsMy1Hn/itH9z5b7G/v74w54Lupz731Y2XPfjQU3/4mczvLe27Y8OJH9y42n1h/8/2/1j9VeGl+Cc+/5HkfW/c1rv4965o0v966SeeO7DvSxds/6svbfjSzjub+/rf9d474fP/+PyBlse/DY/8dsPi89b8CWzftT5/210fhcr7z//aW186CDCw66mf3vYQwLHfd7PPfAygb+KKkvo7AHjq8j1f+DIx0Tf3t9xD29r+J6v+nrbzX/WPv0r7/Pb/785PRve972tX/zUzxr/LT/GztfRP/NR7vlHLSbl/Nc+bnjDPvh2WF//DPvfZ5077rLzwvPmfeumPNl7Z8NIfveMHKz/+mfVzPjx/+IIf3nz+176Vu/Oalmt2PfXAX64dfdj7evddX1/y/h99975vfu+XB/rvnL3l+T+7/0uPFHDVxt//5nf/8esHfvXjwyf/NPecOvnTh5/fdtOG5PN77m6e9ch1S865/BX/4C3JriO5Rw7t2n3FL+64aPstr9zw5Dfu+9SPr33ki4X8n255NPG+i+6955/u/YM/7v/UX37w2otf++m82fcOJX60558/cKh8086LPvOV+b/46wrs/5fWj937Kfjsusfes2jzO19o/sZn3/3UP337zz/66V8c/sObJ94Sm/P0iq1HP/m1b5U/N+tZ+PDPvvrRXy5e9Nmu13/xt8/mTzT/7i9WLfnC6yeuvm7+Xxz4vb+5r3fpQxd/+UXAR+eqisxksrl0Jpsz/z/T0q/V6X8J5PXDAD467/8oIbJdq8k2oL92aIM8tEEHtEEntEEXtEEB2qAbboEBuAXKcAushzYuj8AtMA5tMAxtMMI92/kvD+3QAe3QCe3QBe1QgHbohnbogXbohXboh3YYgHYYhHYYgnYYhnYYAbw/rZxbWE1kqXAL4B9nlcgAHs2qC27hA0h6MRVRII2QBPzDnEoK6bheLJ5IAr6QU7EGlWqc1QT4nZzKCQtLCoaUCykWUiosBkiZkCLBN3LqflGvm/5H6SSAxzb87K4sAHzsfbctHRQAQw/8xV8ebayKQ/x0j/qKOL7Yyq0+83yvefZ9wjy3PWGexTf4WbnzcqTn1JxBft750mf4OfzCC/TUq3bKJYbEbnp+4b5565YA9P1oR9sXlgBsv/jJPd9bAtD51tdLqauhcrT79ifwath58CO/3TlxNey7cfW6x/7sarjyk7e+evMrV/fd/dXbLnr43Hfe9M8//N6r8657573fvSH24vHKOwH39aoeWjRanwvYkgAYkwBdKYDklQAL2gWv3vALF7HA/v6sf5Dvuvbjsz616fHlgHdd8b/ptPcsMnbRIiUk4JFFSuwAPLZIfVQQX1TYdF8CV8M7YSksg2tgOayAa+E6uB5ugBthJdwE74J3w3vgN+A34bfgt+FmeC/8DvTDAAyyiTwCq2ENrIUilGAU1sF62AAbYQzG2bTdDBOwBW6D2+H9fCjz0AGd0AUF6IYe6IXLYCHgiXcocQfgtivVOsnGKDAWDWvY2B5ih2AcNKyFTaDZTC3DItBsMpNhaurGYQKGoRUu57+3gWbDWrMbMWydkY3WvSDIUcATVxrT/KrQ9A8N7CHohwl2FxbyOKuhv2qYX2UW9SqVbLTCQAAeMbXHrgpNUA144iozxuJwjN+E9bAR+mEtjMMwuzybYDOb8xt4lDIb4ouN47M4dJRq3YZxWMuuSODGLObR31gcGu6rYQOvAN69F5S4HvD+vaB6qTXPDgE5ODS7jeygETazqmvYuTDrfCW7PyOwAHoAjxCe+YDH9oK6hPDMBYBBdvbK7LSVYQGU4XbYyK7eY8Ak3f8YhOskAXc9Zqh59DFQiwhLJ1NjdmkNbODZXcp7fS28B1bCjaAZ+xDXDTN1o3A74AnCRIv7OJxuB7fY1Q528HFD277HIdytzYBHbP2xxyF0jwZgBNazS4cnbPu2JyLtCUhBg1EBO54wK/TgE6DOpfZZNStE643PW5iDT0DoOhJtY+yg0exXsSuMJyzktidBXUCQc+y+reeTUYXb9aSBe/TJyL6Y0Qh2k3XILfQRC33sycj4E3yC6iDvfsru4FMQctUaKEMZNgLusq2PPgXqHGkV4jrmGtrFIcDnLcTBaP+NzOFrAF+zrW88FVlLswbjtLt3P23ovP/pyFqu4f0fstTiHguz72lQ5xOMz/tFo98Oq2AACtAJ+JqFeuNpCE/T2rqwwwD0M89zjx3PGM568BkIgxwzc1a0n+WuI7b3sWdm5MvghAxNd/l37AMWhg/uAzVMPX8XAJayzFpnT5iu9tewDjYzvxD19B646iSfR7lmLYctwnECKUo7RBC3A+7Yb/bhwf2gGoR1k6figHtsw779EPrPt/Ax2W/IPLYfVEla55kE7HsigqmVhfA4b9dajqWYKNDmyFTqJzDA7LMFhhlCQ557recN6oAC4JFn7dI+CzNFRTZzLGUUFvJSrGN81ajIjufsRJ+LHPo2wD3PgfqEczqzsw16oI3NxjMzL/OMiaDyrPfy0Al56II8FCAP3ZCHHshDL4/UwZgIqoM1ZAd08XQ7oBs6oAc6oJep6eTR8gzRyX9d0Mmc1w2d0AOd0MsUdzFFecbSxVBdrHW7oBu6oAe6oJdnVWCq8zxSgTERVIH1cwF6oAC9PPNunlmeqenm0boYopv/eqAbenl1enj2eaa4hynqYiw9DNXDOr/XrmKvnX2vpbrXjtZrofD5A6DkhS7gwQOgPppgO9YFONN9aoN+dg/aYBDaYOi/zT04033NQz/kYQDyMAh5GII8DEMeRs54vzugHzpgADpgEDpgCDpgGDpg5Iz5oBP6oRMGoBMGoROGoBOGoRNGzpg/uqAfumAAumAQumAIumAYumDkjPmmAP1QYAk8CAUYggLLyJEz5qdu6IduGIBuGIRuGIJuGIZuGDljPuuBfuiBAeiBQeiBIeiBYeiBkTPmv17oh14YgF4YhF4Ygl4Yhl4OlbYxZ/TzDnfwKvfzahWY4n4emXr3sxzuZzuVZD1prhHmyAHmrDzv7gDvUhev1ADPuIdHHeDeA2xpD8AQizKyRAaZo9uZqwaZOzp5hwZ5pbt5toNMdT/3HOS/IRiEYRiEET4JQ8zReeaqIeaOLt6hIV7pHp7tEFM9wD2H+I801gifomE+DXnmyGHmrC7e3WHepR5eqWGe8QCPOsy9h9lfGLGncMSehhHLlSOWO0bsLo3Y1RqxVI/Y3vja90CJWwDf+B6olSQVlrMYn+5d/DpeCj7/klEwB1+K6O7rWFNqGIINbKFpxlBma/Q21qhlwLsPWnvlIKiLqOd5NappHfTDxqr9aWH3HYzYYB+ATPVCgNRiBq4AfM1CvhHFOh8ydZYQw+542VqfL0N4XUKw9RYRQWcAn3/Z2mcvQzRA/kHA114Gdfl8ALCBB5htraab5tsIpH3uts+j8wF3HLJG0yFQ7YTu7QCwEgagyExQZl0+yqZuP5OjYSPbCuuZQfCI7X/sUMToqu2/tmbxa3rvPAzqLXPsrU/wj/4nBUBOAEgEkBJgCeDUYVCOjx8CPHoYVAP54zIJ4OL/HwAA//8V0YHkJGQAAA==
  data:
    abi: alga
    digest: sha256:298f58f55742b35d6cafb0e74ac2ad6e772899936a0470afa69482ebbcf5f4a4
    format: "1"
    size: "25636"
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:32:15Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: hook
    name: hook-cf2a545b0e
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: hook
      uid: 165c956b-15b9-43c8-9730-d05e59178cd7
    uid: ad4bbddd-1329-4aef-bef7-214b1e4a56c9
- apiVersion: v1
  binaryData:
    echo.wasm: AGFzbQEAAAABDAJgBH9/f38Bf2AAAAJEAhZ3YXNpX3NuYXBzaG90X3ByZXZpZXcxB2ZkX3JlYWQAABZ3YXNpX3NuYXBzaG90X3ByZXZpZXcxCGZkX3dyaXRlAAADAgEBBQMBAAEHEwIGbWVtb3J5AgAGX3N0YXJ0AAIKKQEnAEEAQRA2AgBBBEGAIDYCAEEAQQBBAUEEEAAaQQFBAEEBQQgQARoL
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:31:57Z"
    name: modules
    namespace: shop
    uid: 9eb82d67-2524-48da-96dc-22bd4e488536
- apiVersion: v1
  binaryData:
    content.gz: H4sIAAAAAAAA/2SNwUrFMBBF9/MVYVYK0SLuMlSYV1y4EHEpIiW0o8S+piWZFOXRf5dWENTlhXvO6f0S9OI9V1eAow/xUjPCCRdJOUwR3bXFPJXUSUb3/POwuHPuGOKALxZHP88hvmV0SNQwN/aO+cEK86O9Z+6IqGn4yQ4H5uFAuMLZualvzMksPpm23W23H/OUVHqCqjIlS3J7btQM22sbbS+vvhzV1OZbgL7rZFbpkWDDJGr6hD9CU/+CCZJoSfF/d4WvAAAA//9MrcEODwEAAA==
  data:
    abi: mechanics
    digest: sha256:7f1ed1ef28e30bd6c7f5159d89f0359a497946a5ab4a6581abefd61fd82f0731
    format: "1"
    size: "271"
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:31:59Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: refuse
    name: refuse-66589451a2
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: refuse
      uid: e5261a39-34bc-4566-8010-4d769c6fcb42
    uid: 2211415c-3c9d-4ee0-b5ad-4f48e4e84562
- apiVersion: v1
  binaryData:
    content.gz: H4sIAAAAAAAA/2SOQWsCMRCF7/kVw9CDQqqU3jZYGNM9WJAi0lMpGrpjTdWsTLJaWfa/l6xQaHuaN7w3877KnXy6/YzjO4UH58MoRVQtnliirwMW9xpj3cg7RyxefxIa+7ti78MO3zQe3PHow0fEAo2xVFo9I3rWTLTQlsjqF6Lz1FiyyeoF0Tz7Mz3Pakm0vKqSqNSOyOXg9tEYY+3TxerdlGg3NdipwRAmD9DCyQmsVj1D+XWsJXFl1HgMTWQpeshDiiqn8rKqeOOafYIJDGqpWK5fFEDaSn2GwGcoRWoZrHsbbtp+jnzVgY8gvGkiV+uhUZ1RuYdDkov6QwCTX21GCadGwn/QTn0HAAD//6oVs0N2AQAA
  data:
    abi: mechanics
    digest: sha256:ed35cbd50a219afab634c79a6ec899abc3a87f23b55f8288b9a0d5bebb37decf
    format: "1"
    size: "374"
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:32:16Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: refuse
    name: refuse-b56b0089a5
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: refuse
      uid: e5261a39-34bc-4566-8010-4d769c6fcb42
    uid: bcb69cca-0b2e-4553-b0b1-bbd8cbc737de
- apiVersion: v1
  binaryData:
    content.gz: H4sIAAAAAAAA/5RXXWgc1/X/nXPvrGb3rqz5O/5jiNL47syWqG1I6ItKoeA9BtlR0uCX0pcSJNlWHM3KK4+0sRtQtfuQlFDiYEohCRSqh0D6kIApechDHgLNg0PbYPpU+gEutNCWUAJtoVATlXNnZiXZJlDEau7ce74/fucOVrYuEQD6UrxMIywDyzwa0Uj/Y5l0ZUcjXYNGy2Y02gGfYLM6uBKtnNvYHCLStTu/MdjaWF99bH3jImAeOIqGMQAzTRGDYMlGhkCNXntEAve//YPcmNblh9fYTZ2ZipaWBqtXMR0tLV1eG+D/ppaWnh/oKmkuLZ3fWF9fPT/EUbe0tDkcri2dW9laNa3GpdVLG5svMBrPrQwurK/igZhm2nS89d7s0UfgsWB7My6b8pBj/RRzbMUUp23PIzmSGaG8a5z7oyEz4l75l/ERA2LjhLos6JqknTW6UWZUzEKHskiFbBcdmJ5H1jijwrqRJ6/SUxZThC3Psl142pxnq1LUgDyZUjGBMEhok3O1ilruadvLXClc47KosuYYCXuIzUue+9nwOfor3XcpzuIOskY39ug2PHWn6tNuJNxlFxyO0tpDlU3hNJta8FRqEcitpvyZ5FgCuAMGC0q1mOc4yhA8kO1CbN7vIjiSBuKztpc1F2wvabmsqfv9jvo5Uwh5zNqRUORZealwQd1tJz+zYoI6ro425xmek8g5ac24rJE15tmWj1jQZSdwP2CyI09zjNQIFQu1sFdYjgRhRraL1Eh7sT55df9kzIt25I3YK5GckDt7e3vGG2/K1dnZ1Fzsp1am1Hbjrdj+FUm2XGokWfQsxxf31f24FkpzHHcifdjU2p63Pprn2PnI9nzk7Txbpxn1LHboTS48zFOa4+XTIdPRPC/7aKFKc3VmZcebq0XHePJGw29KghD7Hc9Xi3mGc8793FA08jQx6iPaN+qu8PxiciQ2D+eyXeSpVUIWKoICm1hVqRQcjo0m5F6ODmswWZlIbF9lBI2Ngxr/QJKUxeQpyG2oHDOR67xVl0POQ874QM7+WptrS/Wcn6mP/jY5Etv3FEqmSiwfSix7niSWL/ZTo4mNPKuDVWJZExsdSux/avHwkaaMQ8rmeFnTUXZDyErsje15owbYu4h1b7nOF/loGHxUEk0wyvYkz7pv3QrRqO7YlBbKFo0Xqh6sDLvVlDHJUTWshJ04xeTkxTrS5LVNNeC+Asig4VHUkMja0bEm7IhVaLRuJvxVwDTj4D4iMqPMSdzvOu5lTj6cfmIamTuFrxlkTjXoQ92uqO5Dk3LwWI715ziRnaJjShawVky9m1pv8uCHSsq7Tj6NA6KpCOFkOi3BR1N2pwUNock9easvFYurnh4zTm5fY7n+KgsJaTx+SxpaCsURKvVKhyJP8tne3h6VWySzni72h7lQv0PaHSf0PeWqRDrkOeCBHt0DAh/zpFa4rBIrI0/DIlWMgqfnQtvXFRSVFaF1SvkBopQq5pQnon/HZbZV9HNq+74U0d5/jYhHJ5GS4JuKrp76PQie0FPbg5Nb11irFfLpG+UizKHjJajzUM/zUM6CDplecC+c2aGn/CDFssYp75COGg9dluNONfzzDT6Jt08l30/Ce7fpPtb68ezpnW/Vvnw2wUp5IJfLhQ6HUKG77TQ0UQCYp2ryl0xVztpwST+NFCqNwo71UYdc5CFvtg9y/NBIpBzO81tyufCkzX5sUS8MWi7ChTcS6yZtbpaQVjZyGGslwpg8NVKWrbb3bjvgVuSeIR7JrVbCcr2ZsHzQTljG0wlntoTqenZ7qqermELMZKbuTmAwjO7Dk9t9YBXBIZ8EnLI9ud5UppdYTihThozO2h73ZJx02PQ8J6bf4UzrJIPQUMZx3qU2O8+CJ6cDBzLqyzhelNYw7+r1YDKXOzrJkzytcPGpUt9tJ78y8oUKblnaT9uRtCPPk2y5NEqaoTh9JGM+a0c+qrtIl9pFUdVFkY+c/sR6qxk+qfMlGYrtnxnmsrdnchmPtwtJrnQUosPvydlQu5rmaqG5VFuSYV1eOlgrI8qk/6MqE+erm8V2MSmIf5nJ+ODEhuNOQyE6l5liMmPqsmzo/SrS8kjO2p5nH/mGcFHeRrQ2ojyNwtSorihqSqSTpCE7xYSK6xFpQrXK98KY1laY57ZnRc4ki9NwYVC3KZsKdzquxoku9lHbk+d5jjPUcsXmeVdVHcu16z3uOHhyPwn9hix0SRgMNBkMPyJ5uGy8buQ8kkbWKBuvnbLw09WtTG5MzzE0drdact3J/8tD5a1MQeDd6VzV+8Lp/FPT2SObWhD2Zra+lAZL1UO19YAD2l3u2zgJLYAPr3Ff6EqX5MWWjFsKTS/Xi3Gra+XNluyGt5/Wi91WtyHvOrnh9O29enHDdWM3IB5VHwXlJwEdbL3xtPp/m0tcyFgo3LeSI5GnpJHF+gGhrpA6cyDcmpZDTkCzFzu3EqIcAPKgrtO2Jx+0VdevWabKWCeNzKamlm/EfJ58U8r3cF9Hpj1se6aXse0l5sGAEIl58NBGhndO3aSdU3/C+K2y+91rpNPQ3jWwq0l9/xEdqPd3paLdjUPY44SUJO+6UoyVW7FHop8ZpVgP2W0ncTV7K9p7B7D7uzkOeSV29Cjk9dgdZwAJgKvYxAou4zLWMMBFyPuxo4cgN2PXVBr9fQfy+3L3L7EjhtyJHX0D8nLTPa7ncwAE61jHBs5jBUOsYQMDeAyxgQ14rGMFm7iIVcj7zcB7s+keUV4PYAfrWMM5PI5NDPE41jDEeVzCFh7DEFuQ91slT8t9RXm6ABYxwAWs4rvw2MDzGIbns/DBn0Gp604r+Puyc7PKd+weXZX8X7og/zfOfVHpHr6PTUOsYwvP1hyvtEM8Xm/vR+kZyNvtIOe9tvuq7nwZwFmcQ45VnA8WrmAdm1jFCi7gBfgq6gOs4gLkk5L73+39qB7mXsMWPAbYCG+HeG9Mu2lbhTP8/hsAAP//wyyMtasQAAA=
  data:
    abi: handle
    digest: sha256:85cca4da3835ac63707f41ab5a9ec8815fbc61fed628e431504ba7b78ae8f37a
    format: "1"
    size: "4267"
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:32:12Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: wrap
    name: wrap-6c9a08e9aa
    namespace: shop
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: wrap
      uid: fbe3eaed-087f-4a6e-a436-36fe0735d3ed
    uid: ace770d4-9cd9-437d-9c8e-779d4a7fecba
- apiVersion: v1
  data:
    abi: wasi
    digest: sha256:52e853f17fe64e53962492936c4b8def2ab92d0e0f721058f48dd6e8b3e7e597
    format: "1"
    manifest: sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
    size: "165"
    sourceManifest: sha256:61aee205a405602f15745c4cb47761562f8900d35bb9fe4524d1cb07cbaa8bc0
  immutable: true
  kind: ConfigMap
  metadata:
    creationTimestamp: "2026-12-20T05:32:00Z"
    labels:
      app.kubernetes.io/component: artifact
      app.kubernetes.io/managed-by: davit
      davit.dev/function: stock
    name: stock-24e53b13cc
    namespace: warehouse
    ownerReferences:
    - apiVersion: davit.dev/v1alpha1
      controller: true
      kind: Function
      name: stock
      uid: a235b071-485e-49ac-ac1a-23f7b3215272
    uid: fa0ab0d7-2637-4329-8a2e-858031ae1cfb
kind: List
