drop table people
