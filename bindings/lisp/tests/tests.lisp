;;; The results are checked in Lisp's own arithmetic, by evaluating the forms that come back.

(defpackage #:telesum-tests
  (:use #:common-lisp #:telesum)
  (:export #:run-tests))

(in-package #:telesum-tests)

(defvar *tests* nil)
(defvar *failures*)
(defvar *checks*)

(defmacro deftest (name &body body)
  `(progn (defun ,name () ,@body) (pushnew ',name *tests*)))

(defun record (passed form)
  (incf *checks*)
  (unless passed
    (push form *failures*)))

(defmacro is (form)
  `(record ,form ',form))

(defmacro signals (type form)
  `(record (handler-case (progn ,form nil) (,type () t)) '(signals ,type ,form)))

(defun factorial (n)
  (loop with product = 1 for i from 2 to n do (setq product (* product i)) finally (return product)))

(defun binomial (x k)
  (if (minusp k) 0 (loop with product = 1 for i below k do (setq product (* product (/ (- x i) (1+ i))))
                         finally (return product))))

(defun value (form &rest point)
  (if (atom form)
      (getf point form form)
      (apply (first form) (mapcar (lambda (argument) (apply #'value argument point)) (rest form)))))

(defun case-value (answer &rest point)
  (dolist (item (getf answer :cases))
    (when (every (lambda (condition) (apply #'value condition point)) (getf item :when))
      (return (apply #'value (getf item :value) point)))))

(defun direct-sum (term n &rest point)
  (loop for k from 0 to n sum (apply #'value term 'k k 'n n point)))

(deftest sums
  (dolist (term '((expt (binomial n k) 2) (* k (expt x k)) (* (expt -1 k) (binomial n k)) (/ (* (1+ k) (+ k 2)))))
    (let ((answer (tsum:sum term 'k 0 'n)))
      (is (eq (getf answer :status) :closed))
      (dolist (x '(1 -2/3 #c(1 2)))
        (dotimes (n 7)
          (is (eql (case-value answer 'n n 'x x) (direct-sum term n 'x x)))))))
  (is (eq (getf (tsum:sum '(/ k) 'k -1 'n) :status) :undefined))
  (is (eql (getf (getf (tsum:sum '(expt (binomial n k) 3) 'k 0 'n) :initial) 1) 2))
  (is (eq (getf (tsum:prove '(= (sum (binomial m k) k 0 n) (expt 2 m)) :integers '(m) :assume '(<= m n)) :status)
          :proved)))

(deftest infinite-sums
  (is (eql (case-value (tsum:sum '(/ (* k (+ k 2))) 'k 1 'inf)) 3/4))
  (is (eql (case-value (tsum:sum '(expt 3 k) 'k '(- inf) 0)) 3/2))
  (let ((answer (tsum:sum '(* k (expt x k)) 'k 0 'inf)))
    (is (equal (loop for x in '(1/2 #c(0 1/2) -1 2) collect (case-value answer 'x x)) '(2 #c(-8/25 6/25) nil nil))))
  (is (eq (getf (tsum:sum '(/ k) 'k 1 'inf) :status) :divergent))
  (is (equal (getf (tsum:sum '(expt k -3) 'k 1 'inf :digits 20) :decimal) "1.2020569031595942854"))
  (let ((answer (tsum:sum '(/ (log k) (* k k)) 'k 1 'inf :digits 20)))
    (is (and (eq (getf answer :status) :numerical) (equal (getf answer :decimal) "0.93754825431584375370")))))

(deftest telescoping
  (let* ((term '(expt (binomial n k) 3))
         (answer (tsum:zeilberger term 'k 'n)))
    (flet ((g (k) (value `(* ,term ,(getf answer :certificate)) 'n 9 'k k)))
      (is (= (getf answer :order) 2))
      (dotimes (k 8)
        (is (= (loop for c in (getf answer :coefficients) for n from 9 sum (* (value c 'n 9) (value term 'n n 'k k)))
               (- (g (1+ k)) (g k))))))
    (is (eq (getf (tsum:zeilberger term 'k 'n :max-order 1) :status) :no-telescoper))
    (is (null (getf (tsum:zeilberger term 'k 'n :certificate nil) :certificate)))))

(deftest other-objects
  (is (= (value (getf (tsum:expand '(expt (- x (* 2/3 y) (expt 10 30)) 5)) :value) 'x 2 'y 3) (- (expt 10 150))))
  (is (= (length (getf (tsum:factor '(- (expt x 6) 1)) :factors)) 4))
  (let* ((term '(/ (* x x (+ x 3)))) (answer (tsum:ratsum term 'x)))
    (is (= (value term 'x 5) (+ (value (getf answer :summable) 'x 6) (- (value (getf answer :summable) 'x 5))
                                (value (getf answer :remainder) 'x 5)))))
  (dolist (matrix '(((a 1) (1 b)) #2a((a 1) (1 b)) #(#(a 1) #(1 b))))
    (destructuring-bind (x y) (getf (tsum:solve matrix '(1 0) :method :fraction-free) :solution)
      (is (equal (list (value `(+ (* a ,x) ,y) 'a 3 'b 5) (value `(+ ,x (* b ,y)) 'a 3 'b 5)) '(1 0)))))
  (dolist (equations '(((= (a (1+ n)) (* (1+ n) (a n))) (= (a 0) 1)) "a(n+1) = (n+1)*a(n), a(0) = 1"))
    (is (equal (getf (tsum:recurrence-values equations 20 1) :values) (list (factorial 20))))))

(deftest symbols-are-data
  (let ((odd (list (make-symbol "X") (make-symbol "X") '|#.(error "read")| '|n| 'n 'α 'i 'e 'gamma 'oo '|2| 'a-b 'a_b)))
    (is (equal (to-form (cons '+ odd)) (cons '+ odd))))
  (dolist (form '((+ pi euler-gamma (zeta 3) (polygamma 1 x)) (sum (product (harmonic j) j 1 k) k 1 inf)
                  (f (realpart x))
                  (* -3/7 (expt x 1/2)) (/= a b)))
    (is (equal (to-form form) form)))
  (let ((*print-base* 16) (*read-base* 2) (big (- (expt 7 500))))
    (is (eql (to-form big) big)))
  (is (string= (to-string '(binomial n k) :syntax :mathematica) "Binomial[n, k]")))

(deftest every-operation-is-a-function
  (is (> (length (operations)) 30))
  (dolist (operation (operations))
    (is (fboundp (find-symbol (substitute #\- #\_ (string-upcase (getf operation :name))) :tsum)))))

(deftest conditions
  (is (eql (handler-case (make-expression "binomial(n,,k)") (syntax-error (c) (error-column c))) 12))
  (signals undefined (tsum:normal '(/ 1 (- x x))))
  (signals unsupported (tsum:gosper '(expt k k) 'k))
  (dolist (form (list 1.5 '(binomial n) '(+ 1 . 2) '(-) #\a (string (code-char 0)) (let ((x (list '+ 1))) (nconc x x))))
    (signals invalid-argument (tsum:expand form)))
  (signals limit-reached (tsum:expand (let ((x (list '+ 1))) (setf (second x) x))))
  (signals invalid-argument (tsum:gosper 'k 'k 'k))
  (signals invalid-argument (tsum:gosper 'k 'k :colour 1))
  (signals invalid-argument (tsum:gosper 'k))
  (signals invalid-argument (call :no-such-operation))
  (signals invalid-argument (make-context :threads -1))
  (signals invalid-argument (to-string 'x :syntax :cobol))
  (with-handles ((*context* (make-context :limits '(:terms 50))))
    (signals limit-reached (tsum:expand '(expt (+ x y z) 40)))))

(deftest conventions
  (with-handles ((*context* (make-context :conventions '(:reversed-range :negated))))
    (is (eql (case-value (tsum:sum 'k 'k 5 2)) -7)))
  (is (eql (case-value (tsum:sum 'k 'k 5 2)) 0)))

(deftest handles
  (let ((before telesum::*live-pointers*) kept)
    (with-handles ((p (make-polynomial '(+ x 1))) (q (make-polynomial "x-1")) (cube (poly-expt p 3))
                   (product (poly* cube q))
                   (gcd (poly-gcd product cube)) (sum (poly+ p q)) (difference (poly- sum q)))
      (setq kept p)
      (is (= (value (to-form product) 'x 4) 375))
      (is (and (poly= gcd cube) (poly= difference p) (not (poly= p q))))
      (is (= (length (getf (tsum:factor product) :factors)) 2))
      (signals invalid-argument (poly+ p 'x)))
    (is (not (or (handle-open-p kept) (close-handle kept))))
    (signals closed-handle (to-form kept))
    (is (<= telesum::*live-pointers* before))))

(deftest finalisers
  (let ((before telesum::*live-pointers*))
    (sb-thread:join-thread (sb-thread:make-thread (lambda () (dotimes (i 1000) (make-expression i)))))
    (is (loop repeat 50
              do (sb-ext:gc :full t) (sleep 0.02)
              thereis (< telesum::*live-pointers* (+ before 10))))))

(defun long-call ()
  (tsum:zeilberger '(expt (binomial n k) 60) 'k 'n))

(deftest interruption
  (with-handles ((context (make-context :threads 2)))
    (let ((*context* context))
      (signals sb-ext:timeout (sb-ext:with-timeout 0.2 (long-call)))
      (let ((thread (sb-thread:make-thread (lambda () (let ((*context* context))
                                                        (loop (handler-case (long-call)
                                                                (busy ())
                                                                (cancelled () (return :cancelled)))))))))
        (is (loop repeat 500 do (sleep 0.02) thereis (handler-case (progn (to-form 1) nil) (busy () t))))
        (cancel context)
        (is (eq (sb-thread:join-thread thread) :cancelled)))
      (cancel context)
      (is (eql (handler-bind ((cancelled (lambda (c) (invoke-restart (find-restart 'retry c)))))
                 (getf (tsum:zeilberger '(expt (binomial n k) 4) 'k 'n) :order))
               2)))))

(deftest threads-share-handles
  (let* ((term (make-expression '(expt (binomial n k) 4)))
         (threads (loop repeat 3
                        collect (sb-thread:make-thread
                                 (lambda () (loop for answer = (handler-case (tsum:zeilberger term "k" "n")
                                                                 (closed-handle () nil))
                                                  while answer always (eql (getf answer :order) 2)))))))
    (loop repeat 3 do (sleep 0.1) (sb-ext:gc))
    (close-handle term)
    (is (every #'sb-thread:join-thread threads))))

(deftest manual
  ;; In a block of Lisp, a form that is followed by the mark must be equal to the form after the mark.
  (let ((text (uiop:read-file-string (asdf:system-relative-pathname "telesum" "../../docs/lisp.md")))
        (*package* (find-package '#:cl-user))
        (count 0))
    (loop for start = (search "```lisp" text) then (search "```lisp" text :start2 end)
          for end = (and start (search "```" text :start2 (+ start 7)))
          while start
          do (with-input-from-string (stream (uiop:frob-substrings (subseq text (+ start 7) end) '(";=>") " :=> "))
               (loop with result
                     for form = (read stream nil stream) until (eq form stream)
                     do (if (eq form :=>)
                            (let ((wanted (read stream)))
                              (incf count)
                              (record (equal result wanted) (list :wanted wanted :got result)))
                            (setq result (eval form))))))
    (is (plusp count))))

(defun run-tests ()
  (let ((*failures* nil) (*checks* 0) (*package* (find-package '#:telesum-tests)))
    (dolist (test (reverse *tests*))
      (handler-case (funcall test)
        (error (condition) (record nil (list test (princ-to-string condition))))))
    (when *failures*
      (error "~D of ~D checks failed:~{~%~S~}" (length *failures*) *checks* (reverse *failures*)))
    (format t "~&~D checks passed.~%" *checks*)))
