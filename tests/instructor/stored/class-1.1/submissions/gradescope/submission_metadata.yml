submission_5:
  :submitters:
  - :name: Student E
    :sid: '005'
