-- Every column type, and every kind of statement that makes Derby generate code.
maximumdisplaywidth 40;
create table kinds (
  id int not null primary key, flag boolean, si smallint, bi bigint, de decimal(12, 3), re real, db double,
  ch char(6), vc varchar(30), lv long varchar, cl clob, cb char(2) for bit data, vb varchar(4) for bit data,
  lb long varchar for bit data, bl blob, dt date, tm time, ts timestamp, doc xml);
insert into kinds values
  (1, true, -32768, 9223372036854775807, 1234.567, 1.5E10, -2.5E-300, 'abc', 'naïve €', 'long', 'clob', X'00ff', X'01',
   X'0203', cast(X'cafe' as blob), '2020-02-29', '23:59:59', '1999-12-31 23:59:59.123456',
   xmlparse(document '<a>1</a>' preserve whitespace)),
  (2, false, 7, -9223372036854775808, -0.001, 0.1, 0.1, '', 'it''s "quoted" \', '', '', X'1234', X'', X'',
   cast(X'' as blob), '0001-01-01', '00:00:00', '2038-01-19 03:14:08', null);
insert into kinds (id) values 3;
select id, flag, si, bi, de, re, db, ch, vc, lv, cl, cb, vb, lb, bl, dt, tm, ts from kinds order by id;
select id, doc is null from kinds order by id;
select si + 1, bi / 3, de * de, re - 1, db * 2, -de, abs(de), mod(id, 2), sqrt(4.0 * id) from kinds order by id;
select upper(vc) || '|' || trim(ch), length(cl), length(bl), substr(vc, 2, 3), locate('o', lv) from kinds order by id;
select year(dt), month(dt), hour(tm), second(ts), {fn timestampadd(sql_tsi_day, 45, ts)} from kinds order by id;
select cast(si as char(8)), cast(de as int), cast(db as decimal(5, 2)), cast(flag as varchar(5)) from kinds order by id;
select coalesce(si, bi, 0), nullif(id, 2), case when flag then 'yes' when not flag then 'no' end from kinds order by id;
select id from kinds where vc like 'na_ve%' or si between 1 and 10 or (bi is null and id in (3, 4, 5)) order by id;
select bi + 1 from kinds where id = 1;
values 1 / 0;

create table dept (id int generated always as identity primary key, name varchar(12) unique, budget decimal(9, 2) default 10);
create table emp (
  id int primary key, dept int constraint works_in references dept on delete cascade, boss int, name varchar(12) not null,
  pay int constraint paid check (pay > 0), yearly generated always as (pay * 12));
create index by_pay on emp (pay desc, name);
create table audit (seq int generated always as identity, what varchar(60));
create trigger raised after update of pay on emp referencing old as o new as n for each row when (n.pay > o.pay)
  insert into audit (what) values (o.name || ' +' || trim(cast(n.pay - o.pay as char(9))));
create trigger gone after delete on emp referencing old table as old_rows for each statement
  insert into audit (what) select 'left: ' || name from old_rows order by name;
insert into dept (name) values 'tools', 'sales', 'empty';
insert into emp (id, dept, boss, name, pay) values
  (1, 1, null, 'a', 500), (2, 1, 1, 'b', 300), (3, 2, 1, 'c', 300), (4, 2, 3, 'd', 100), (5, null, 3, 'e', 250);
insert into emp (id, dept, name, pay) values (6, 1, 'f', -1);
insert into emp (id, dept, name, pay) values (6, 9, 'f', 1);

select e.name, d.name, b.name from emp e join dept d on e.dept = d.id left join emp b on e.boss = b.id order by 1;
select d.name, e.name from emp e right outer join dept d on e.dept = d.id and e.pay > 200 order by 1, 2;
select count(*) from emp cross join dept;
select e.name from --derby-properties joinOrder=fixed
  emp e, dept d --derby-properties joinStrategy=hash
  where e.dept = d.id order by 1;
select dept, count(*), sum(pay), avg(cast(pay as double)), min(name), max(yearly), count(distinct pay)
  from emp group by dept having sum(pay) > 100 order by dept;
select dept, boss, sum(pay) from emp group by rollup (dept, boss) order by 1, 2, 3;
select name from emp e where pay > (select avg(pay) from emp where dept = e.dept) order by name;
select name from dept d where not exists (select 1 from emp where dept = d.id);
select name from emp where pay >= all (select pay from emp) or id in (select boss from emp where pay < 200) order by 1;
select name, (select count(*) from emp s where s.boss = e.id) from emp e order by 2 desc, 1 offset 1 row fetch first 3 rows only;
select pay from emp union select id * 100 from dept except values 200 order by 1;
select pay from emp intersect all select 300 from dept;
select row_number() over (), name from (select distinct name from emp order by name desc) t;
create view rich as select name, pay from emp where pay >= 300;
select * from rich where name <> 'b' order by name;

update emp set pay = pay + case when dept = 1 then 50 else -10 end where boss is not null;
merge into dept d using emp e on d.id = e.id when matched then update set budget = e.pay when not matched then insert (name) values (e.name);
delete from dept where name = 'sales';
select * from emp order by id;
select * from dept order by id;
select * from audit order by seq;

create function hex (v int) returns varchar(8) language java parameter style java no sql external name 'java.lang.Integer.toHexString';
create function biggest (a bigint, b bigint) returns bigint language java parameter style java no sql
  returns null on null input external name 'java.lang.Math.max';
select hex(pay), biggest(boss, id) from emp order by id;
call syscs_util.syscs_set_database_property('derby.locks.waitTimeout', '30');
values syscs_util.syscs_get_database_property('derby.locks.waitTimeout');
create sequence counter start with 40;
values next value for counter;
prepare by_range as 'select name from emp where pay between ? and ? and name like ? order by 1';
execute by_range using 'values (200, 600, ''%'')';
autocommit off;
get cursor walker as 'select id, pay from emp where id = 1 for update';
next walker;
update emp set pay = 999 where current of walker;
close walker;
commit;
select id, pay, yearly from emp order by id;
